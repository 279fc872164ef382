import { isObject } from "../checks.ts";
import { invalidData, show } from "../errors.ts";
import { isList, type Matrix } from "./matrix/matrix.ts";
import type { Table, TableRecord } from "./table/table.ts";

export type Label = number | string | boolean;

/** One for each row. Beside a table, null marks a row with no label. */
export type Labels = ArrayLike<Label | null>;

export type Features = Matrix | Table | TableRecord[];

export interface Dataset {
  features: Features;
  /** May be absent when the features are a table or records that hold the label as a column. */
  labels?: Labels;
  /** A weight of 2 equals a repeated row, and a weight of 0 no row. */
  weights?: ArrayLike<number>;
}

export { invalidData };

export function asDataset(data: Dataset | Features): Dataset {
  return isObject(data) && "features" in data ? (data as Dataset) : { features: data as Features };
}

export function checkLength<T>(list: ArrayLike<T> | undefined, name: string, rows: number): ArrayLike<T> {
  if (!isList(list)) invalidData(`${name} must be an array with one entry a row, not ${show(list)}`);
  if (list.length !== rows) invalidData(`there are ${rows} rows of features but ${list.length} ${name}`);
  return list;
}

export function checkWeights(given: ArrayLike<number>, rows: number): Float64Array {
  checkLength(given, "weights", rows);
  const weights = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    if (!Number.isFinite(given[i]) || given[i] < 0) {
      invalidData(`weights: row ${i} is ${show(given[i])}, not a finite number from 0`);
    }
    weights[i] = given[i];
  }
  return weights;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}
