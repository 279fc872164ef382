// How fast a model predicts, and what `compact` and `calibrate` do to it.
// npm run build && SREDA_DATA=folder node bench/models.mjs [predict] [compact] [calibrate]
import { execFileSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { calibrate, compact, fitSync, Model, parseCsv, parseLibsvm } from "../dist/index.js";
import { digits } from "./markdown.mjs";
import { denseRows } from "./models/rows.mjs";
import { printSections } from "./sections.mjs";
import { beside, dataBytes, race, time } from "./speed/support.mjs";

const percent = (share) => `${(100 * share).toFixed(2)}%`;
const readCsv = (name, label = "label") => parseCsv(dataBytes(`${name}.csv.gz`), { label });

const textModels = new Map();
function textModel(name) {
  if (!textModels.has(name)) textModels.set(name, fitSync(readCsv(`text/${name}`), { text: ["text"] }));
  return textModels.get(name);
}

/** The fastest of five new processes, each of which times a task on a saved model. */
function inNewProcess(task, text) {
  const run = () =>
    JSON.parse(execFileSync(process.execPath, [beside("../models/fresh.mjs"), task], { input: text }));
  return race([run])[0];
}

/** A loop over the outputs and the columns, as a program without a library would have it. */
function plainScores({ rows, columns, values }, { weights, intercepts }) {
  const scores = new Float64Array(rows * intercepts.length);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let k = 0; k < intercepts.length; k++) {
      let score = intercepts[k];
      for (let j = 0; j < columns; j++) score += values[i * columns + j] * weights[k * columns + j];
      scores[at++] = score;
    }
  }
  return scores;
}

function* predict() {
  yield ["work", "ms", "against", "ms", "speed-up"];
  const row = (work, ours, against, theirs) => [
    work,
    digits(ours),
    against,
    digits(theirs),
    `${digits(theirs / ours)}×`,
  ];
  const features = denseRows();
  const labels = Array.from({ length: features.rows }, (_, i) => i % 77);
  const model = fitSync({ features, labels }, { maxEpochs: 3 });
  const scores = plainScores(features, model);
  if (model.decisionFunction(features).some((score, k) => score !== scores[k]))
    throw new Error("the scores differ");
  const [ours, plain] = race(
    [() => time(() => model.predict(features)), () => time(() => plainScores(features, model))],
    3,
  );
  yield row("3,080 × 384, 77 classes, in a program that has fitted", ours, "a plain loop", plain);
  yield row(
    "the same in one that has not",
    inNewProcess("predict", JSON.stringify(model)),
    "a plain loop",
    plain,
  );

  const messages = readCsv("text/banking77.t");
  const message = { text: "I ordered a card two weeks ago and it has still not arrived" };
  for (const [name, fitted] of [
    ["one message of banking77", textModel("banking77")],
    ["the same, compact", compact(textModel("banking77"))],
  ]) {
    const [alone, batch] = race(
      [() => time(() => fitted.predict(message)), () => time(() => fitted.predict(messages))],
      2,
    );
    yield row(name, alone, "a row of a batch", batch / messages.labels.length);
  }
}

function* compacted() {
  yield ["model", "JSON, kB", "compact, kB", "gzipped, kB", "first load, ms", "accuracy", "compact"];
  const row = (name, model, test) => {
    const small = JSON.stringify(compact(model));
    const bytes = [JSON.stringify(model), small, gzipSync(small)].map((form) => Buffer.byteLength(form));
    const accuracies = [model, Model.fromJSON(small)].map((one) => percent(one.evaluate(test).accuracy));
    return [
      name,
      ...bytes.map((size) => digits(size / 1000)),
      digits(inNewProcess("load", small)),
      ...accuracies,
    ];
  };
  for (const name of ["banking77", "emotion", "waimai"])
    yield row(`${name}, held-out rows`, textModel(name), readCsv(`text/${name}.t`));
  const adult = readCsv("csv/adult", "income");
  yield row("adult with splines, training rows", fitSync(adult, { splines: true }), adult);
  const [training, test] = ["mnist38.gz", "mnist38.t.gz"].map((name) => parseLibsvm(dataBytes(name)));
  yield row("mnist38, 64 hidden units, held-out rows", fitSync(training, { hidden: [64] }), test);
}

function* calibrated() {
  yield ["log loss on half of the test rows", "ordinary fit", "default fit", "calibrated on the other half"];
  for (const name of ["a9a", "w8a"]) {
    const training = parseLibsvm(dataBytes(name));
    const lines = dataBytes(`${name}.t`).toString().split("\n");
    const [first, second] = [0, 1].map((half) =>
      parseLibsvm(lines.filter((_, i) => i % 2 === half).join("\n")),
    );
    const robust = fitSync(training);
    const models = [fitSync(training, { robustness: 0 }), robust, calibrate(robust, first)];
    yield [name, ...models.map((model) => model.evaluate(second).logLoss.toFixed(4))];
  }
}

printSections({ predict, compact: compacted, calibrate: calibrated });
