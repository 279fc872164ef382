import { isObject } from "../checks.ts";
import { invalidData, show } from "../errors.ts";
import { asFeatures, asList } from "./features.ts";
import { isList, type Matrix } from "./matrix/matrix.ts";
import type { Label } from "./table/labels.ts";
import type { Table, TableRecord } from "./table/packed-table.ts";

export type { Label };

/** One for each row. Beside a table, null marks a row with no label. */
export type Labels = ArrayLike<Label | null>;

export type Features = Matrix | Table | TableRecord[];

export interface Dataset {
  features: Features;
  /** May be absent when the features are a table or records that hold the label as a column. */
  labels?: Labels;
  /** A weight of 2 equals a repeated row, and a weight of 0 no row. */
  weights?: ArrayLike<number>;
  /** Each row's group. Rows with null are a group of their own. */
  groups?: ArrayLike<Label | null>;
}

type Sequence<T> = ArrayLike<T> | Iterable<T>;

/** A `Dataset` whose parts may be in any form that can be converted. */
export interface DatasetLike {
  features: object;
  labels?: Sequence<Label | bigint | null | undefined>;
  weights?: Sequence<number | bigint>;
  groups?: Sequence<Label | bigint | null | undefined>;
}

/**
 * A dataset, or features alone: a matrix, a table, any iterable of records or rows, an object of columns, a table
 * of Apache Arrow or Arquero, a matrix of ml-matrix, or one record or row.
 */
export type Data = DatasetLike | (object & { features?: undefined; then?: undefined });

const PARTS = ["labels", "weights", "groups"] as const;

/** A record or an object of columns may have a field named "features" too, beside others of its own. */
function isDataset(data: unknown): data is DatasetLike {
  if (!isObject(data) || !("features" in data)) return false;
  const { features } = data;
  const isFlat = typeof (isList(features) ? features[0] : features) !== "object";
  const isPart = (key: string) => key === "features" || PARTS.some((part) => part === key);
  return !isFlat || "labels" in data || Object.keys(data).every(isPart);
}

/** JSON has no BigInt, so a model cannot keep one. Past 2⁵³ they become text, which keeps them apart. */
function withoutBigInts(list: unknown, asText: boolean): unknown {
  const isBig = (value: unknown) => typeof value === "bigint";
  if (!isList(list)) return list;
  let first = 0;
  while (first < list.length && list[first] == null) first++;
  if (!isBig(list[first])) return list;
  const values = Array.from(list);
  const exact = !asText || values.every((value) => !isBig(value) || Number.isSafeInteger(Number(value)));
  return values.map((value) => (isBig(value) ? (exact ? Number : String)(value) : value));
}

/** Converts the data once, since an iterator can be read only once. The features become a matrix or a table. */
export function asDataset(data: Data): Dataset {
  if (!isDataset(data)) return { features: asFeatures(data) };
  const dataset: Record<string, unknown> = { features: asFeatures(data.features) };
  for (const part of PARTS) {
    if (data[part] != null) dataset[part] = withoutBigInts(asList(data[part]), part !== "weights");
  }
  return dataset as unknown as Dataset;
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
      invalidData(`weights: row ${i} is ${show(given[i])}, but must be finite and not negative`);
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
