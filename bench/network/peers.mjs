// The default fit against other libraries' networks of the same size, on one thread.
import { fitSync } from "../../dist/index.js";
import { printTable } from "../markdown.mjs";
import { median, runPython } from "../speed/support.mjs";
import { SEEDS, scoreOf, showScore, split } from "./data.mjs";

const TARGET_ACCURACY = 0.935;
/** The quickest to the target, of six settings with tanh or relu, batches of 128 to 2048 and Adam's rates from 0.01 to 0.1. */
const TENSORFLOW = { activation: "relu", batchSize: 2048, rate: 0.1, maxEpochs: 150 };

function fitOurs({ train, test, loss }, seed) {
  const start = performance.now();
  const model = fitSync(train, { hidden: [64], loss, seed });
  return { seconds: (performance.now() - start) / 1000, score: scoreOf(model, test) };
}

/** The default fit, stopped at its first measurement whose model meets the target. */
function fitOursToTarget({ train, test }, seed) {
  for (let limit = 10; ; limit++) {
    let measured = 0;
    const start = performance.now();
    const model = fitSync(train, { hidden: [64], seed, onProgress: () => ++measured < limit });
    const result = { seconds: (performance.now() - start) / 1000, score: scoreOf(model, test) };
    if (result.score >= TARGET_ACCURACY || measured < limit) return result;
  }
}

const fitScikitLearn = ({ path, loss, label }, seed) =>
  runPython(new URL("mlp.py", import.meta.url), path, loss, seed, ...(label ? [label] : []));

const medianOf = (runs, key) => median(runs.map((run) => run[key]));

export function scikitLearn(names = ["letter", "fashion14", "a9a", "abalone", "housing", "german"]) {
  const rows = names.map((name) => {
    const data = split(name);
    const { train, test, loss } = data;
    const ours = SEEDS.map((seed) => fitOurs(data, seed));
    const theirs = SEEDS.slice(0, 3).map((seed) => fitScikitLearn(data, seed));
    const [linear, ...scores] = [
      scoreOf(fitSync(train, { loss }), test),
      medianOf(ours, "score"),
      Math.min(...ours.map(({ score }) => score)),
      medianOf(theirs, "score"),
    ].map((score) => showScore(score, loss));
    const [time, theirTime] = [ours, theirs].map((runs) => medianOf(runs, "seconds"));
    return [
      name,
      linear,
      scores[0],
      scores[1],
      time.toFixed(2),
      scores[2],
      theirTime.toFixed(2),
      `${(theirTime / time).toFixed(1)}×`,
    ];
  });
  printTable([
    ["data", "linear", "network", "worst seed", "seconds", "scikit-learn", "seconds", "ratio"],
    ...rows,
  ]);
}

/** Standardised dense rows and one-hot labels. */
function toTensors(tf, { train, test }) {
  const classes = [...new Set(train.labels)];
  const [trainRows, testRows] = [train, test].map(
    ({ features: { rows, columns, indptr, indices, values } }) => {
      const dense = new Float32Array(rows * columns);
      for (let i = 0; i < rows; i++)
        for (let k = indptr[i]; k < indptr[i + 1]; k++) dense[i * columns + indices[k]] = values[k];
      return tf.tensor2d(dense, [rows, columns]);
    },
  );
  const { mean, variance } = tf.moments(trainRows, 0);
  const [x, testX] = [trainRows, testRows].map((rows) => rows.sub(mean).div(variance.sqrt()));
  const [indices, testIndices] = [train, test].map(({ labels }) =>
    Array.from(labels, (label) => classes.indexOf(label)),
  );
  return { x, y: tf.oneHot(indices, classes.length).toFloat(), testX, testIndices };
}

/** The seconds inside `model.fit` until the first epoch that meets the target on the scored rows. */
export async function fitTensorflow(tf, data, seed, { activation, batchSize, rate, maxEpochs }) {
  const { x, y, testX, testIndices } = toTensors(tf, data);
  const dense = (options) =>
    tf.layers.dense({ ...options, kernelInitializer: tf.initializers.glorotUniform({ seed }) });
  const model = tf.sequential({
    layers: [
      dense({ units: 64, activation, inputShape: [x.shape[1]] }),
      dense({ units: y.shape[1], activation: "softmax" }),
    ],
  });
  model.compile({ optimizer: tf.train.adam(rate), loss: "categoricalCrossentropy" });
  const result = { seconds: 0, score: 0, epochs: 0 };
  while (result.score < TARGET_ACCURACY && result.epochs++ < maxEpochs) {
    const start = performance.now();
    await model.fit(x, y, { epochs: 1, batchSize, verbose: 0, yieldEvery: "never" });
    result.seconds += (performance.now() - start) / 1000;
    const predicted = tf.tidy(() => model.predict(testX, { batchSize: 4096 }).argMax(1).dataSync());
    result.score = testIndices.filter((index, i) => predicted[i] === index).length / testIndices.length;
  }
  return result;
}

export async function tensorflow() {
  const tf = await import("@tensorflow/tfjs");
  await import("@tensorflow/tfjs-backend-wasm");
  await tf.setBackend("wasm");
  const data = split("letter");
  const whole = SEEDS.map((seed) => fitOurs(data, seed));
  const ours = SEEDS.map((seed) => fitOursToTarget(data, seed));
  const theirs = [];
  for (const seed of SEEDS.slice(0, 3)) theirs.push(await fitTensorflow(tf, data, seed + 1, TENSORFLOW));
  const row = (name, runs) => [
    name,
    runs.map(({ score }) => showScore(score)).join(", "),
    medianOf(runs, "seconds").toFixed(2),
    `${(medianOf(runs, "seconds") / medianOf(ours, "seconds")).toFixed(1)}×`,
  ];
  printTable([
    ["letter", "accuracy", "seconds", "ratio"],
    row("sreda, to the target", ours),
    row("sreda, the whole fit", whole),
    row("TensorFlow.js, to the target", theirs),
  ]);
}
