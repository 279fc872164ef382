// What a JavaScript user would try first. Neither has a solver that runs to a tolerance, so a step is timed.
import * as tf from "@tensorflow/tfjs-core";
import "@tensorflow/tfjs-backend-wasm";
import LogisticRegression from "ml-logistic-regression";
import { Matrix } from "ml-matrix";
import { createLogisticKernels } from "../../dist/kernels.js";
import { readDataset } from "../../dist/node.js";
import { converge, OPTIONS } from "./fits.mjs";
import { checkAgreement, dataPath, race, time } from "./support.mjs";

function denseRows({ rows, columns, indptr, indices, values }) {
  return Array.from({ length: rows }, (_, i) => {
    const row = Array(columns).fill(0);
    for (let k = indptr[i]; k < indptr[i + 1]; k++) row[indices[k]] = values[k];
    return row;
  });
}

/** Written by hand as two matrix products, which is faster than its automatic gradient. */
async function tensorflowGradient(rows, labels, x) {
  await tf.setBackend("wasm");
  const features = tf.tensor2d(rows);
  const transposed = tf.transpose(features);
  const against = tf.tensor2d(Array.from(labels, (label) => [-label]));
  const point = tf.tensor2d(Array.from(x, (value) => [value]));
  return () =>
    tf.tidy(() => {
      const misses = tf.mul(against, tf.matMul(features, point));
      tf.matMul(transposed, tf.mul(against, tf.sigmoid(misses))).dataSync();
      return tf.mean(tf.softplus(misses)).dataSync()[0];
    });
}

export async function* javascriptPeers() {
  const data = await readDataset(dataPath("a9a"));
  const rows = denseRows(data.features);
  const kernels = createLogisticKernels(data);
  const [x, gradient] = [kernels.newVector().fill(0.1, 0, -1), kernels.newVector()];
  const tensorflow = await tensorflowGradient(rows, data.labels, x.subarray(0, -1));
  checkAgreement("TensorFlow.js's loss", kernels.lossAndGradient(gradient, x), tensorflow(), 1e-3);
  const [features, targets] = [
    new Matrix(rows),
    Matrix.columnVector(Array.from(data.labels, (t) => +(t > 0))),
  ];
  const [ours, wholeFit, inTensorflow, oneStep] = race([
    () => time(() => kernels.lossAndGradient(gradient, x)),
    () => time(() => converge(data, OPTIONS)),
    () => time(tensorflow),
    () => time(() => new LogisticRegression({ numSteps: 1 }).train(features, targets)),
  ]);
  yield {
    work: "loss and gradient, a9a",
    ours,
    against: "tfjs-backend-wasm, dense f32",
    theirs: inTensorflow,
  };
  yield {
    work: "robust fit, a9a",
    ours: wholeFit,
    against: "one step of ml-logistic-regression",
    theirs: oneStep,
  };
}
