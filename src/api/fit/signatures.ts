// The type of a model's predictions, from the data and the options of its fit.
import type { DatasetLike, Label } from "../../data/dataset.ts";
import type { WithReadonlyArrays } from "../../data/table/packed-table.ts";
import type { Loss } from "../../objective/losses/losses.ts";

/** Options as a function takes them. Their own types keep mutable arrays, so that programs can go on filling those. */
export type Given<Options> = {
  [Key in keyof Options]: Key extends "grid"
    ? WithReadonlyArrays<Options[Key]>
    : WithReadonlyArrays<Options>[Key];
};

/** Options under which predictions are numbers. */
export interface Regressing {
  loss: "squared";
}

/** Options under which predictions are the labels: those beside the features, or those of the column `Key`. */
export type Classifying<Key = undefined> = {
  loss?: Exclude<Loss, Regressing["loss"]>;
} & (undefined extends Key ? { label?: undefined } : { label: Key });

export interface LabelledData<L extends Label> extends DatasetLike {
  labels: ArrayLike<L | null | undefined> | Iterable<L | null | undefined>;
}

/** A column that may hold anything else says nothing of its labels. */
export type LabelIn<Cell> = unknown extends Cell
  ? Label
  : NonNullable<Cell> extends Label
    ? NonNullable<Cell>
    : Label;
