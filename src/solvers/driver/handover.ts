import type { Solver } from "./solver.ts";

/** Runs one solver until an iteration ends with `isDue`, then makes the next and runs it from there. */
export function handOver(first: Solver, isDue: () => boolean, createNext: () => Solver): Solver {
  let next: Solver | undefined;
  return {
    get name() {
      return next ? `${first.name}+${next.name}` : first.name;
    },
    start: first.start?.bind(first),
    *iterate() {
      if (!next) {
        let due = false;
        for (const request of first.iterate()) {
          yield request;
          due = request.kind === "iteration" && isDue();
          if (due) break;
        }
        if (!due) return;
        next = createNext();
        if (next.start) yield* next.start();
      }
      yield* next.iterate();
    },
  };
}
