import type { Solver, SolverContext } from "../solver.ts";
import { descentAscent } from "./gda.ts";
import { descentWithMaxOracle } from "./gdmax.ts";
import { minimaxPpa } from "./minimax-ppa.ts";
import { sreda } from "./sreda.ts";

/** The first-order methods, which serve every problem. */
export const firstOrderMethods = {
  sreda,
  sgda: (context) => descentAscent(context, true),
  gda: (context) => descentAscent(context, false),
  sgdmax: (context) => descentWithMaxOracle(context, true),
  gdmax: (context) => descentWithMaxOracle(context, false),
  "minimax-ppa": minimaxPpa,
} satisfies Record<string, (context: SolverContext) => Solver>;

export type FirstOrderMethod = keyof typeof firstOrderMethods;
