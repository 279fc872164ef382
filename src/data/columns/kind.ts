// What a kind of column must supply. It comes in two halves, so that a bundle that only predicts carries no learning.
import { type Check, expecting, flag, record } from "../../checks.ts";
import { invalidData, show } from "../../errors.ts";
import { type Column, writtenAt } from "../table/column.ts";
import type { Identifiers } from "../table/identifiers.ts";
import { type PackedTable, placeOf, type Role } from "../table/packed-table.ts";

/** What a model keeps of one column. Plain JSON, to which each kind adds its own fields. */
export interface BaseInput {
  kind: string;
  name: string;
  /** Some training rows had no value here, so a record may omit the key. */
  optional?: boolean;
}

/** One column of the table at hand. */
export interface Field {
  name: string;
  column: Column;
  table: PackedTable;
  /** The option that names the column, if any does. */
  role?: Role;
}

/** A column's place in consecutive encoded rows of one length. */
export interface Block {
  values: Float64Array;
  indices: Int32Array;
  stride: number;
  /** Where the column's entries begin in the first row. */
  first: number;
  /** The index of the column's first feature. */
  offset: number;
}

/** A column whose rows all have the same number of entries, which are computed as they are needed. */
export interface EvenEntries {
  perRow: number;
  /** Writes the rows from `start` to `end`. */
  write(start: number, end: number, block: Block): void;
}

/** A column's rows as CSR. Its features count from 0, and for a fit they ascend in each row. */
export interface SparseEntries {
  indptr: ArrayLike<number>;
  indices: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** A column that stays dense and 32-bit. Such columns come after all others. */
export interface DenseEntries {
  writeRow(row: number, out: Float32Array, at: number): void;
}

export type Entries = EvenEntries | SparseEntries | DenseEntries;

export interface Contribution {
  name: string;
  amount: number;
}

/** The half of a kind that a model needs. */
export interface ColumnKind<Input extends BaseInput> {
  /** Throws unless a saved input is sound. */
  check: Check;
  width(input: Input): number;
  /** Distinct, and the same for the same feature in a later fit: a warm start matches weights by them. */
  featureNames(input: Input): string[];
  /** The outer call is made once for a model, and the inner once for a table. */
  encoder(input: Input): (field: Field) => Entries;
  /**
   * Names the parts of a row's score, given each entry's feature and its value times its weight. The amounts must
   * keep their sum. Without this, the sum goes under the column's name. `hasOthers` says that the model has other columns.
   */
  contributions?(
    input: Input,
    features: number[],
    amounts: number[],
    cell: unknown,
    hasOthers: boolean,
  ): Contribution[];
  /** The one entry of a usual cell, if that is not all zeros. Its amount goes to the base, and the sum is taken from there. */
  reference?(input: Input): [feature: number, value: number];
}

/** What the columns of one fit share. */
export interface Context {
  weights: Float64Array | undefined;
  notes: string[];
  identifiers: Identifiers;
  /** There is one column to learn from, so it is no identifier. */
  alone: boolean;
  /** Room for one column's numbers. */
  values: Float64Array;
}

export interface Learnt<Input> {
  input: Input;
  /** The training rows, if learning has encoded them on its way. */
  entries?: Entries;
  /** A bound on the size of their entries. */
  largest: number;
  /** Whether every entry is 1. */
  binary?: boolean;
}

export interface LeftOut {
  reason: string;
  /** The column does not vary, so a warm start takes it in once it does. */
  isConstant?: boolean;
}

export const CONSTANT: LeftOut = { reason: "it has only one value", isConstant: true };
export const EMPTY: LeftOut = { reason: "it is empty", isConstant: true };

/** The half of a kind that a fit needs. `Outcome` adds the kinds that it may hand a column on to. */
export interface ColumnLearner<Input extends BaseInput, Outcome = Input> {
  /** The options that ask for this kind. */
  roles: Role[];
  /**
   * For a kind that must be asked for: the reason in the note on a column that it recognises and that the usual
   * kinds left out. It learns such columns unasked only if no other is left.
   */
  offer?: string;
  /** Whether a column that no option names is of this kind. */
  recognises(field: Field, context: Context): boolean;
  learn(field: Field, context: Context): Learnt<Input | Outcome> | LeftOut;
  /** For a warm start. The earlier features keep their meaning, and there may be new ones. */
  grow(input: Input, field: Field, context: Context): Learnt<Input>;
  /** For `compact`: the input with only these features, which ascend. Each keeps its value in every row. */
  keeping?(input: Input, features: number[]): Input;
  /** For `compact`: its features' values are alike in size, so that their weights can be rounded to one step. */
  hasOneScale?: boolean;
}

export function refuseCell({ name, column, table }: Field, row: number, problem: string): never {
  invalidData(`${placeOf(table, row)}: ${show(writtenAt(column, row))} in column ${show(name)} ${problem}`);
}

export const isString = /* @__PURE__ */ expecting("a string", (value) => typeof value === "string");
export const isFiniteNumber = /* @__PURE__ */ expecting("a finite number", Number.isFinite);

/** The check of a saved input that has these fields beside the common ones. */
export function savedInput(required: Record<string, Check>, optional?: Record<string, Check>): Check {
  return record({ kind: isString, name: isString, ...required }, { optional: flag, ...optional });
}
