// How a table's columns become a model's. Plain JSON, saved with the model.
import { type Input, kindOf } from "../columns/kinds.ts";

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

export function encodedWidth({ inputs }: TableEncoding): number {
  return inputs.reduce((width, input) => width + kindOf(input).width(input), 0);
}

export function encodedNames({ inputs }: TableEncoding): string[] {
  return inputs.flatMap((input) => kindOf(input).featureNames(input));
}
