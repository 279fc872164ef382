// How a table's columns become a model's. Plain JSON, saved with the model.
import type { DateOrder } from "./dates.ts";

interface Named {
  name: string;
  /** Some training rows had no value here, so a record may omit the key. */
  optional?: boolean;
}

/** Encoded as (value − mean) / scale, and as 0 where missing. */
export interface NumberInput extends Named {
  mean: number;
  scale: number;
  /** Text counts as missing instead of being an error. */
  lenient?: boolean;
  /** Dates are read as milliseconds since 1970, with their day and month in this order. */
  dates?: DateOrder;
}

/** One-hot. "" is the category of missing values; one never seen is all zeros. */
export interface CategoryInput extends Named {
  categories: string[];
  /** A cell's category is its text as written. */
  verbatim?: boolean;
}

export type Input = NumberInput | CategoryInput;

export interface TableEncoding {
  /** Every column of the training table, in order, for reading files that have no header. */
  names: string[];
  /** False if the names were made up. */
  named: boolean;
  label?: string;
  /** A label's class is its text as written. */
  verbatimLabel?: boolean;
  inputs: Input[];
  /** Columns left out because they did not vary. A warm start takes them in once they do. */
  constant?: string[];
}

export function widthOf(input: Input): number {
  return "categories" in input ? input.categories.length : 1;
}

export function encodedWidth({ inputs }: TableEncoding): number {
  return inputs.reduce((width, input) => width + widthOf(input), 0);
}

export function encodedNames({ inputs }: TableEncoding): string[] {
  return inputs.flatMap((input) =>
    "categories" in input ? input.categories.map((key) => `${input.name}=${key || "(missing)"}`) : input.name,
  );
}
