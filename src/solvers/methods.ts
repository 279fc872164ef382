import type { Solver, SolverContext } from "./solver.ts";
import { sreda } from "./sreda.ts";

/** The first-order methods, which serve every problem. */
export const firstOrderMethods = { sreda } satisfies Record<string, (context: SolverContext) => Solver>;

export type FirstOrderMethod = keyof typeof firstOrderMethods;
