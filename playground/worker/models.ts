// The models of the last comparison. They stay in the worker, since one over text can take tens of megabytes.
import type { Label, Model } from "sreda";
import { highlight, type Piece } from "./highlights.ts";
import { currentSource, variations } from "./source.ts";

const CLASSES_SHOWN = 5;

export interface Fitted {
  ordinary: Model;
  robust: Model;
  /** The robust model as it would be shipped. */
  compact: Model;
  /** The rows that they were scored on. */
  scored: number[];
}

export interface Reply {
  prediction: Label;
  /** The likeliest classes, in order. Empty for a regression. */
  chances: { label: Label; probability: number }[];
  /** An amount above 0 speaks for the prediction, or raises a predicted number. */
  pieces: Piece[];
}

let current: Fitted | undefined;

export function keepModels(fitted: Fitted | undefined): void {
  current = fitted;
}

export function currentModels(): Fitted {
  if (!current) throw new Error("no model has been fitted");
  return current;
}

export function modelFile(which: "ordinary" | "robust" | "compact"): File {
  const name = which === "compact" ? "model.json" : `${which}-model.json`;
  return new File([JSON.stringify(currentModels()[which])], name, { type: "application/json" });
}

/** A scored row, by turns, with its cells in the columns that the model reads. */
export function scoredRow(turn: number): { row: number; cells: [name: string, cell: unknown][] } {
  const { compact, scored } = currentModels();
  const { names = [], cells = [] } = currentSource().table ?? {};
  // The rows are in order of class, so a long stride visits the classes in turn. It is prime, so it visits every row.
  const row = scored[(turn * 1_000_003) % scored.length];
  const inputs = compact.encoding.table?.inputs ?? [];
  return { row, cells: inputs.map(({ name }) => [name, cells[names.indexOf(name)][row]]) };
}

/** The answer for a row of the file, with `text` in place of its own. */
export function reply(row: number, column: string, text: string): Reply {
  const { compact: model } = currentModels();
  const { classes } = model;
  const data = variations(row, [[column, text]]);
  const [prediction] = model.predict(data);
  const chances = (classes.length > 0 ? model.predictProba(data)[0] : [])
    .map((probability, k) => ({ label: classes[k], probability }))
    .sort((a, b) => b.probability - a.probability)
    .slice(0, CLASSES_SHOWN);

  const contributions = model.hiddenLayers.length > 0 ? [] : model.explain(data)[0].contributions;
  const prefix = model.encoding.table?.inputs.length === 1 ? "" : `${column}:`;
  // Two classes share one score, which speaks for the second.
  const sign = classes.length === 2 && prediction === classes[0] ? -1 : 1;
  const words = contributions.filter(({ name }) => name.startsWith(prefix));
  const amounts = new Map(words.map(({ name, amount }) => [name.slice(prefix.length), sign * amount]));
  return { prediction, chances, pieces: highlight(text, amounts) };
}
