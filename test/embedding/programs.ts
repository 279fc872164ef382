// Source text that the same checks run in Node, in bundles and in Chromium.

/** `generate(rows, columns, classes)`: seeded rows, by arithmetic that every engine rounds alike. */
export const GENERATE = `
function generate(rows, columns, classes = 2) {
  let state = rows;
  const draw = () => (state = (state * 48271) % 2147483647) / 2 ** 30 - 1;
  const values = Float64Array.from({ length: rows * columns }, draw);
  const labels = Array.from({ length: rows }, (_, i) =>
    i < classes ? i : Math.floor((classes * (values[i * columns] + draw() + 2)) / 4));
  return { features: { rows, columns, values }, labels };
}`;

/** `mixed(i)`: three small sets, one so much larger that it and the others cannot take over each other's memory. */
export const MIXED = `
const sets = [generate(20, 2), generate(50, 4), generate(4000, 12)];
const mixed = (i) => sets[i % 11 === 0 ? 2 : i % 2];`;

/**
 * `onThreads(data)`: a fit on two threads. A worker starts in its own time, so the fit is held back at each
 * measurement, longer on each try, until one has taken part or the report gives another reason.
 */
export const ON_THREADS = `
async function onThreads(data) {
  for (let wait = 20; ; wait *= 2) {
    const onProgress = () => {
      for (const end = performance.now() + wait; performance.now() < end; );
    };
    const model = await fit(data, { threads: 2, onProgress });
    if (wait > 2000 || !/had started/.test(model.report.notes.join())) return model;
  }
}`;

/** Sets `globalThis.result`. It uses each dependency, each browser entry point and the workers. */
export const APP = `
import { fit, Model, parseCsv, parseLibsvm } from "sreda";
import { createVectorKernels } from "sreda/kernels";
${GENERATE}
${ON_THREADS}
async function main() {
  const text = await fit(parseLibsvm("1 1:2\\n-1 1:-1\\n1 1:1\\n-1 1:-2"), { method: "sreda", seed: 3 });
  const table = await fit(parseCsv("size,kept\\n1,no\\n2,no\\n8,yes\\n9,yes", { label: "kept" }));
  const threaded = await onThreads(generate(9000, 40));
  const kernels = createVectorKernels(3);
  const vector = kernels.newVector().fill(2);
  return {
    weights: [...text.weights, ...threaded.weights],
    predicted: Model.fromJSON(JSON.stringify(table)).predict([{ size: 0 }, { size: 10 }]),
    threads: threaded.report.threads,
    dot: kernels.dot(vector, vector),
  };
}
globalThis.result = main();
`;

/** `survey(sreda)`: what any host must give alike, with or without workers. It uses each dependency. */
export const SURVEY = `
${GENERATE}
async function survey({ compact, fit, minimax, minimizeMax, Model, parseCsv, parseLibsvm }) {
  const text = await fit(parseLibsvm("1 1:2\\n-1 1:-1\\n1 1:1\\n-1 1:-2"), { method: "sreda", seed: 3 });
  const bytes = Uint8Array.from("size,kept\\n1,no\\n2,no\\n8,yes\\n9,yes", (letter) => letter.charCodeAt(0));
  const table = await fit(parseCsv(bytes, { label: "kept" }));
  const large = await fit(generate(9000, 40), { threads: 2 });
  const groups = Array.from({ length: 200 }, (_, i) => i % 3);
  const network = await fit({ ...generate(200, 3), groups }, { hidden: [4], maxEpochs: 20 });
  const { x } = await minimax({
    dimX: 1,
    dimY: 1,
    size: 1,
    addGradient([x], [y], sample, gradX, gradY) {
      gradX[0] += x - 1 + y;
      gradY[0] += x - y;
    },
  });
  // Accents composed and not, full-width letters, a final sigma, Chinese and emoji.
  const phrases = ["Caf\\u00e9 cr\\u00e8me \\ud83d\\ude00", "CAFE\\u0301 \\uff21\\uff22 \\u039f\\u03a3", "\\u592a\\u8d35\\u4e86 too dear!"];
  const wide = generate(60, 150, 3);
  const records = wide.labels.map((label, i) => ({
    label,
    message: phrases[label] + " " + phrases[i % 3].slice(0, 4) + (i % 7),
    embedding: wide.features.values.subarray(150 * i, 150 * (i + 1)),
    size: (i * i) % 17,
  }));
  const columns = { label: "label", text: ["message"], vector: ["embedding"], splines: true };
  const mixed = await fit(records, columns);
  const sparse = await fit(records, { ...columns, regularizer: { kind: "l1" } });
  const scores = [mixed, compact(mixed), sparse].flatMap((model) => [...model.decisionFunction(records.slice(0, 2))]);
  const { value } = await minimizeMax({ x0: [2, 2], functions: ([a, b]) => [a * a + b * b * b * b, 5 - a - b] });
  return {
    numbers: [...text.weights, ...large.weights, ...network.weights, ...x, ...scores, value],
    predicted: Model.fromJSON(JSON.stringify(table)).predict([{ size: 0 }, { size: 10 }]),
    notes: large.report.notes,
  };
}`;

export const PRINT_RESULT = "\n;globalThis.result.then((result) => console.log(JSON.stringify(result)));";

/** A model in the saved form, which predicts "yes" above 1. */
export const SAVED_MODEL = JSON.stringify({
  format: "sreda-model",
  version: 1,
  classes: ["no", "yes"],
  intercepts: [-1],
  weights: [1],
  encoding: { columns: 1 },
  objective: {
    loss: "logistic",
    robustness: 1,
    uncertainty: { kind: "chi2" },
    regularizer: { kind: "l2", strength: 1 },
    intercept: true,
  },
  report: { status: "converged", notes: [], history: [] },
});

/** Sets `globalThis.result` to what a saved model predicts, and to how a fit ends. */
export const PREDICT_THEN_FIT = `
import { fit, Model, setWasmModule } from "sreda";
if (globalThis.precompiled) setWasmModule(globalThis.precompiled);
const predicted = Model.fromJSON(${SAVED_MODEL}).predict([[0], [2]]);
globalThis.result = fit({ features: [[0], [1], [2]], labels: [0, 1, 1] }).then(
  ({ report }) => ({ predicted, status: report.status }),
  ({ code, message }) => ({ predicted, code, message }),
);
`;
