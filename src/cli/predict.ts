import Papa from "papaparse";
import type { Dataset } from "../data/dataset.ts";
import type { Model } from "../model/model.ts";
import { lossOf } from "../objective/losses/losses.ts";
import { type Command, EXIT, switchFlag, usageError, type Values } from "./command.ts";
import { plainText } from "./format.ts";
import {
  checkOneStandardInput,
  concerning,
  FORM_HEADING,
  formFlags,
  readModel,
  readRows,
  skippedLines,
} from "./input.ts";
import { noteLines } from "./notes.ts";

const LINES_PER_WRITE = 10_000;

const outputFlags = {
  proba: switchFlag("print CSV: the prediction, then each class's probability"),
  scores: switchFlag("print CSV: the prediction, then the raw scores"),
};

type Given = Values<typeof outputFlags & typeof formFlags>;

/** A label such as "=1+1" is marked as text, for spreadsheets. */
const asCsv = (rows: unknown[][]) => Papa.unparse(rows, { newline: "\n", escapeFormulae: true });
const asLines = (rows: unknown[][]) => rows.map(([label]) => plainText(label)).join("\n");

function predictionTable(model: Model, data: Dataset, flags: Given) {
  const { classes, intercepts } = model;
  const outputs = intercepts.length;
  const predictions = model.predict(data);
  const probabilities = flags.proba ? model.predictProba(data) : undefined;
  const scores = flags.scores ? model.decisionFunction(data) : undefined;
  const header = ["prediction"];
  if (probabilities) header.push(...classes.map((label) => `p(${label})`));
  if (scores) header.push(...(outputs > 1 ? classes.map((label) => `score(${label})`) : ["score"]));
  const row = (i: number) => [
    predictions[i],
    ...(probabilities?.[i] ?? []),
    ...(scores?.subarray(i * outputs, (i + 1) * outputs) ?? []),
  ];
  return { header, count: predictions.length, row };
}

/** Waits for the reader. Resolves to false if it has gone. */
function write(text: string): Promise<boolean> {
  return new Promise((resolve) => process.stdout.write(`${text}\n`, (error) => resolve(!error)));
}

export const predictCommand: Command = {
  name: "predict",
  operands: ["MODEL", "FILE"],
  summary: "Print a prediction for each row, one a line",
  sections: { Output: outputFlags, [FORM_HEADING]: formFlags },
  examples: ["sreda predict model.json new.csv", "cat new.csv | sreda predict model.json - --proba"],
  async run([modelFile, file], flags: Given) {
    checkOneStandardInput([modelFile, file]);
    const model = await readModel(modelFile, file);
    const { loss } = model.objective;
    if (flags.proba && !lossOf(loss).givesProbabilities) {
      throw usageError(`the model's loss, ${loss}, gives no probabilities; --scores prints its scores`);
    }
    const data = await readRows(file, flags);
    const { header, count, row } = await concerning(file, () => predictionTable(model, data, flags));
    for (const line of noteLines(skippedLines(data))) process.stderr.write(`${line}\n`);
    const render = header.length > 1 ? asCsv : asLines;
    let listening = header.length === 1 || (await write(render([header])));
    for (let first = 0; listening && first < count; first += LINES_PER_WRITE) {
      const length = Math.min(LINES_PER_WRITE, count - first);
      listening = await write(render(Array.from({ length }, (_, i) => row(first + i))));
    }
    return EXIT.done;
  },
};
