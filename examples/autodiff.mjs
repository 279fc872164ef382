// Trains a small network against an adversary that weighs three classes, with gradients from TensorFlow.js:
//   min_w max_y  Σ y_c·loss_c(w) − (SMOOTHING/2)‖y‖² + (DECAY/2)‖w‖²,  y on the simplex
// One class is rare and overlaps the others, so a network trained for the mean loss gives it up.
import * as tf from "@tensorflow/tfjs";
import { minimax, simplex } from "sreda";

tf.enableProdMode();

const [INPUTS, HIDDEN] = [2, 4];
const CLASSES = [
  { rows: 140, centre: [-1, 0] },
  { rows: 140, centre: [1, 0] },
  { rows: 20, centre: [0, 0.6] },
];
const SMOOTHING = 0.1;
const DECAY = 0.01;
const SHAPES = [[INPUTS, HIDDEN], [HIDDEN], [HIDDEN, CLASSES.length], [CLASSES.length]];
const LENGTHS = SHAPES.map((shape) => tf.util.sizeFromShape(shape));

const normal = (shape, seed) => tf.randomNormal(shape, 0, 0.6, "float32", seed);
const inputs = tf.concat(CLASSES.map(({ rows, centre }, c) => normal([rows, INPUTS], c + 1).add(centre)));
const classOf = CLASSES.flatMap(({ rows }, c) => new Array(rows).fill(c));
const labels = tf.oneHot(classOf, CLASSES.length).toFloat();
const shares = CLASSES.map(({ rows }) => rows / classOf.length);

function scores(w, rows) {
  const [w1, b1, w2, b2] = tf.split(w, LENGTHS).map((part, k) => part.reshape(SHAPES[k]));
  return rows.matMul(w1).add(b1).tanh().matMul(w2).add(b2);
}

/** The sum of F over a batch. A row's loss is divided by its class's share, so that the mean gives each class's loss. */
function batchSum(w, y, samples) {
  const [rows, truth] = [inputs, labels].map((tensor) => tensor.gather(samples));
  const losses = tf.logSoftmax(scores(w, rows)).mul(truth).sum(0).neg().div(shares);
  const penalty = w
    .square()
    .sum()
    .mul(DECAY / 2);
  const smoothing = y
    .square()
    .sum()
    .mul(SMOOTHING / 2);
  return losses.dot(y).add(penalty.sub(smoothing).mul(samples.length));
}

const game = {
  dimX: LENGTHS.reduce((sum, length) => sum + length),
  dimY: CLASSES.length,
  size: classOf.length,
  async addBatchGradient(w, y, samples, gradW, gradY) {
    const differentiate = tf.grads((w, y) => batchSum(w, y, samples));
    const gradients = tf.tidy(() =>
      differentiate([w, y].map((values) => tf.tensor1d(Float32Array.from(values)))),
    );
    const [inW, inY] = await Promise.all(gradients.map((gradient) => gradient.data()));
    tf.dispose(gradients);
    for (let j = 0; j < inW.length; j++) gradW[j] += inW[j];
    for (let j = 0; j < inY.length; j++) gradY[j] += inY[j];
  },
};

/** The percentage of each class's rows that are right. */
function accuracies(w) {
  const guesses = tf.oneHot(scores(tf.tensor1d(Float32Array.from(w)), inputs).argMax(1), CLASSES.length);
  return labels.mul(guesses).sum(0).div(labels.sum(0)).mul(100).round().arraySync();
}

const x0 = normal([game.dimX], 7).dataSync();
// Holding y at the classes' shares gives ordinary training.
const sets = { ordinary: (y) => y.set(shares), adversarial: simplex() };
for (const [name, project] of Object.entries(sets)) {
  const { x, y, report } = await minimax({ ...game, project }, { x0, tolerance: 1e-3 });
  console.log(
    `${name}: ${report.status} after ${Math.round(report.epochs)} passes;`,
    `class weights ${Array.from(y, (weight) => weight.toFixed(2)).join(", ")}; accuracy ${accuracies(x).join("%, ")}%`,
  );
}
