import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { transformSync } from "esbuild";
import seedrandom from "seedrandom";
import { parseLibsvm } from "../../dist/index.js";
import { createLogisticKernels, createVectorKernels } from "../../dist/kernels.js";
import { readDataset } from "../../dist/node.js";
import { gisetteShape, rcv1Shape } from "./shapes.mjs";
import { beside, checkAgreement, dataPath, Missing, python, race, time } from "./support.mjs";

// The playground times the same plain loops.
const plainSource = readFileSync(beside("../../playground/worker/plain.ts"), "utf8");
const plain = await import(
  `data:text/javascript,${encodeURIComponent(transformSync(plainSource, { loader: "ts" }).code)}`
);

const SHAPES = [
  ["a9a", () => readDataset(dataPath("a9a"))],
  ["rcv1's shape", rcv1Shape],
  ["gisette's shape", gisetteShape],
];
const C_FLAGS = ["-O3", "-march=native", "-ffast-math"];

const square = (vector) => vector.reduce((sum, value) => sum + value * value, 0);

function writeInput(path, { features, labels }, x) {
  const { rows, columns, indptr, indices, values } = features;
  const header = Int32Array.of(rows, columns, values.length, indptr ? 1 : 0);
  const arrays = [header, indptr, indices, values, labels, x].filter(Boolean);
  writeFileSync(path, Buffer.concat(arrays.map((a) => new Uint8Array(a.buffer, a.byteOffset, a.byteLength))));
}

function* gradientRows(name, data, folder, program) {
  const { features } = data;
  const labels = Float64Array.from(data.labels);
  const kernels = createLogisticKernels(data);
  const random = seedrandom.alea("point");
  const x = new Float64Array(features.columns).map(() => random() - 0.5);
  const [point, gradient, plainOut] = [kernels.newVector(), kernels.newVector(), x.slice()];
  const plainGradient = features.indptr ? plain.sparseGradient : plain.denseGradient;
  point.set(x);
  const loss = kernels.lossAndGradient(gradient, point);
  const check = (who, theirs) => {
    checkAgreement(`${who}'s loss`, loss, theirs.loss, 1e-11);
    checkAgreement(`${who}'s gradient`, square(gradient), theirs.square, 1e-10);
    return theirs.milliseconds;
  };
  check("JavaScript", { loss: plainGradient(features, labels, x, plainOut), square: square(plainOut) });
  const input = join(folder, "input");
  writeInput(input, { features, labels }, x);
  const [ours, inJavaScript, inC] = race([
    () => time(() => kernels.lossAndGradient(gradient, point)),
    () => time(() => plainGradient(features, labels, x, plainOut)),
    () => (program ? check("C", JSON.parse(execFileSync(program, [input]))) : NaN),
  ]);
  const work = `loss and gradient, ${name}`;
  yield { work, ours, against: "typed-array JS", theirs: inJavaScript };
  yield program
    ? { work, ours, against: "the same loop in C", theirs: inC }
    : new Missing("apt-get install gcc");
}

export async function* gradients() {
  const folder = mkdtempSync(join(tmpdir(), "sreda-bench-"));
  const program = join(folder, "gradient");
  const compiled = spawnSync("cc", [...C_FLAGS, beside("gradient.c"), "-o", program, "-lm"]).status === 0;
  try {
    for (const [name, load] of SHAPES) {
      try {
        yield* gradientRows(name, await load(), folder, compiled && program);
      } catch (error) {
        if (!(error instanceof Missing)) throw error;
        yield error;
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Michelot's method takes more passes as fewer entries stay positive, so both ends are timed. */
export function* simplex() {
  const length = 50_000;
  const random = seedrandom.alea("simplex");
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const kernels = createVectorKernels(length);
  const [values, out, sorted] = [kernels.newVector(), kernels.newVector(), new Float64Array(length)];
  for (const [kept, scale] of [
    ["most", 1 / length],
    ["few", 1],
  ]) {
    values.set(values.map(() => scale * (1 + normal())));
    const [ours, theirs] = race([
      () => time(() => kernels.projectSimplex(out, values)),
      () => time(() => plain.projectBySorting(values, sorted)),
    ]);
    checkAgreement("the projection", square(out), square(sorted), 1e-9);
    const work = `cold simplex projection, n = 50,000, ${kept} entries kept`;
    yield { work, ours, against: "sorting in JS", theirs };
  }
}

export function* parsing() {
  const path = dataPath("a9a");
  const [ours, theirs] = race(
    [() => time(() => parseLibsvm(readFileSync(path))), () => python("parse", path)],
    3,
  );
  yield { work: "parsing a9a", ours, against: "`load_svmlight_file`", theirs };
}
