import type { Solver, Tuner } from "./solver.ts";

/** The opener goes on while it halves the gradient norm within this many measurements. */
const PATIENCE = 3;

export interface Relay {
  tuner: Tuner;
  solver(opener: Solver, finisher: Solver): Solver;
}

/** Runs an opening method while it makes quick progress, then a finisher from where it stopped. */
export function relay(openerTuner: Tuner): Relay {
  let normToHalve = Infinity;
  let slowMeasurements = 0;
  let handedOver = false;
  return {
    tuner: {
      review(measurement) {
        if (handedOver) return true;
        if (!openerTuner.review(measurement)) return false;
        slowMeasurements++;
        if (measurement.gradientNorm <= normToHalve / 2) {
          normToHalve = measurement.gradientNorm;
          slowMeasurements = 0;
        }
        return true;
      },
    },
    solver: (opener, finisher) => ({
      get name() {
        return handedOver ? `${opener.name}+${finisher.name}` : opener.name;
      },
      start: () => opener.start?.(),
      step() {
        if (!handedOver && slowMeasurements >= PATIENCE) {
          handedOver = true;
          finisher.start?.();
        }
        return (handedOver ? finisher : opener).step();
      },
    }),
  };
}
