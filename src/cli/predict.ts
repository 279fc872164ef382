import Papa from "papaparse";
import type { Dataset } from "../data/dataset.ts";
import { checkLinear, type Explanation, explanations } from "../model/explain.ts";
import type { Model } from "../model/model.ts";
import { lossOf } from "../objective/losses/losses.ts";
import { type Command, countFlag, EXIT, switchFlag, usageError, type Values } from "./command.ts";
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

const CELLS_PER_WRITE = 100_000;
/** Each takes two columns, and a spreadsheet has 16,384. */
const MOST_CONTRIBUTIONS = 5000;

const outputFlags = {
  proba: switchFlag("print CSV: the prediction, then each class's probability"),
  scores: switchFlag("print CSV: the prediction, then the raw scores"),
  explain: countFlag(
    5,
    "print CSV: the prediction, then its score as a base, the N largest contributions and the rest",
  ),
};

type Given = Values<typeof outputFlags & typeof formFlags>;

/** A label such as "=1+1" is marked as text, for spreadsheets. */
function asCsv(rows: unknown[][]): string {
  const cells = rows.map((row) =>
    row.map((cell) => (typeof cell === "string" ? plainText(cell, "\t\r\n") : cell)),
  );
  return Papa.unparse(cells, { newline: "\n", escapeFormulae: true });
}

const asLines = (rows: unknown[][]) => rows.map(([label]) => plainText(label)).join("\n");

/** A row with fewer contributions has empty cells, so that the rest is always in one column. */
function explanationCells({ base, contributions }: Explanation, places: number[]): unknown[] {
  const rest = contributions.slice(places.length).reduce((total, { amount }) => total + amount, 0);
  return [base, ...places.flatMap((k) => [contributions[k]?.name, contributions[k]?.amount]), rest];
}

/** `row` must be asked for each row in turn. */
function predictionTable(model: Model, data: Dataset, flags: Given) {
  const { classes, intercepts } = model;
  const outputs = intercepts.length;
  const predictions = model.predict(data);
  const probabilities = flags.proba ? model.predictProba(data) : undefined;
  const scores = flags.scores ? model.decisionFunction(data) : undefined;
  const header = ["prediction"];
  if (probabilities) header.push(...classes.map((label) => `p(${label})`));
  if (scores) header.push(...(outputs > 1 ? classes.map((label) => `score(${label})`) : ["score"]));
  const places = [...Array(flags.explain ?? 0).keys()];
  const explained = flags.explain ? explanations(model, data) : undefined;
  if (explained) header.push("base", ...places.flatMap((k) => [`name${k + 1}`, `amount${k + 1}`]), "rest");
  const row = (i: number) => [
    predictions[i],
    ...(probabilities?.[i] ?? []),
    ...(scores?.subarray(i * outputs, (i + 1) * outputs) ?? []),
    ...(explained ? explanationCells(explained.next().value as Explanation, places) : []),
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
  examples: [
    "sreda predict model.json new.csv",
    "cat new.csv | sreda predict model.json - --proba",
    "sreda predict model.json new.csv --explain 3",
  ],
  async run([modelFile, file], flags: Given) {
    checkOneStandardInput([modelFile, file]);
    const model = await readModel(modelFile, file);
    const { loss } = model.objective;
    if (flags.proba && !lossOf(loss).givesProbabilities) {
      throw usageError(`the model's loss, ${loss}, gives no probabilities; --scores prints its scores`);
    }
    if (flags.explain) checkLinear(model);
    if (Number(flags.explain) > MOST_CONTRIBUTIONS)
      throw usageError(`--explain takes at most ${MOST_CONTRIBUTIONS}`);
    const data = await readRows(file, flags);
    const { header, count, row } = await concerning(file, () => predictionTable(model, data, flags));
    for (const line of noteLines(skippedLines(data))) process.stderr.write(`${line}\n`);
    const render = header.length > 1 ? asCsv : asLines;
    const lines = Math.ceil(CELLS_PER_WRITE / header.length);
    let listening = header.length === 1 || (await write(render([header])));
    for (let first = 0; listening && first < count; first += lines) {
      const length = Math.min(lines, count - first);
      listening = await write(render(Array.from({ length }, (_, i) => row(first + i))));
    }
    return EXIT.done;
  },
};
