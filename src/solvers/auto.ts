import type { Solver, Tuner } from "./solver.ts";

/** An opener goes on while it halves the gradient norm within this many measurements. */
const PATIENCE = 3;

/** Runs one solver until `isSpent`, then makes the next and runs it from there. */
export function relay(first: Solver, isSpent: () => boolean, createNext: () => Solver): Solver {
  let next: Solver | undefined;
  return {
    get name() {
      return next ? `${first.name}+${next.name}` : first.name;
    },
    start: () => first.start?.(),
    step() {
      if (!next && isSpent()) {
        next = createNext();
        next.start?.();
      }
      return (next ?? first).step();
    },
  };
}

/** Passes measurements to an opener's tuner until the opener has slowed down. */
export function watchOpener(tuner: Tuner): Tuner & { isSlow(): boolean } {
  let normToHalve = Infinity;
  let slowMeasurements = 0;
  const isSlow = () => slowMeasurements >= PATIENCE;
  return {
    isSlow,
    review(measurement) {
      if (isSlow()) return true;
      if (!tuner.review(measurement)) return false;
      slowMeasurements++;
      if (measurement.gradientNorm <= normToHalve / 2) {
        normToHalve = measurement.gradientNorm;
        slowMeasurements = 0;
      }
      return true;
    },
  };
}
