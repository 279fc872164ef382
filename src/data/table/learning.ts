// What the learners of a table's columns share.
import type { Identifiers } from "./identifiers.ts";
import type { Kind } from "./roles.ts";

export interface Context {
  weights: Float64Array | undefined;
  notes: string[];
  /** The columns whose kind the user gave. */
  kinds: Map<string, Kind>;
  identifiers: Identifiers;
  /** There is one column to learn from, so it is no identifier. */
  alone: boolean;
  /** Room for one column's numbers. */
  values: Float64Array;
}

/** Why a column is left out. */
export type Reason = string;

export const CONSTANT = "it has only one value";
export const NEARLY_CONSTANT = "it has only one value, but for rounding";
export const EMPTY = "it is empty";
export const NO_NUMBERS = "it has no numbers";
