import { gda, sgda } from "./gda.ts";
import { gdmax, sgdmax } from "./gdmax.ts";
import { minimaxPpa } from "./minimax-ppa.ts";
import { sreda } from "./sreda.ts";

/** The first-order methods, which serve every problem. */
export const firstOrderMethods = { sreda, sgda, gda, sgdmax, gdmax, "minimax-ppa": minimaxPpa };

export type FirstOrderMethod = keyof typeof firstOrderMethods;
