import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { transformSync } from "esbuild";
import seedrandom from "seedrandom";
import { checkMatrix } from "../../dist/data/matrix/matrix.js";
import { parseLibsvm } from "../../dist/index.js";
import { createLogisticKernels, createVectorKernels } from "../../dist/kernels.js";
import { readDataset } from "../../dist/node.js";
import { logisticFitting } from "../../dist/objective/losses/logistic.js";
import { Arena } from "../../dist/wasm/arena.js";
import { solvers } from "../../dist/wasm/binary.generated.js";
import { planLayout } from "../../dist/wasm/linear/layout.js";
import { Rows } from "../../dist/wasm/linear/rows.js";
import { digits } from "../markdown.mjs";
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
const NARROW_SHAPES = [
  { rows: 10_000, columns: 768, classes: 2 },
  { rows: 10_000, columns: 384, classes: 77 },
];
const C_FLAGS = ["-O3", "-march=native", "-ffast-math"];

const square = (vector) => vector.reduce((sum, value) => sum + value * value, 0);

function writeInput(path, { features, labels }, x, { outputs = 0, stride = 1 } = {}) {
  const { rows, columns, indptr, indices, values } = features;
  const header = Int32Array.of(rows, columns, values.length, indptr ? 1 : 0, outputs, stride);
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

/** Generated embeddings. The public kernels have one output, so this calls those of `fit` directly. */
function narrowRow({ rows, columns, classes }, folder, program) {
  const random = seedrandom.alea("narrow");
  const values = new Float32Array(rows * columns).map(() => (random() - 0.5) / 4);
  const features = { rows, columns, values };
  const matrix = checkMatrix(features);
  const layout = planLayout(matrix, classes > 2 ? classes : 1);
  const arena = new Arena(solvers, layout.bytes + 16 * layout.length);
  const labels = new Float64Array(rows).map((_, i) => i % classes);
  const { loss, targets } = logisticFitting.forKernel(labels, classes);
  const data = new Rows(arena, { matrix, layout, intercept: false, loss, targets });
  const [x, gradient] = [arena.floats(layout.length), arena.floats(layout.length)];
  const weights = x.subarray(0, columns * layout.stride);
  weights.set(weights.map((_, k) => (k % layout.stride < layout.outputs ? random() - 0.5 : 0)));
  const input = join(folder, "input");
  writeInput(input, { features, labels: targets }, weights, layout);
  const inC = () => {
    const found = JSON.parse(execFileSync(program, [input]));
    checkAgreement("C's gradient", square(gradient), found.square, 1e-10);
    return found.milliseconds;
  };
  const ratios = data.values.ratios.fill(1);
  const [ours, theirs] = race([() => time(() => data.gradient(gradient, ratios, 0, x)), inC], 3);
  const work = `loss and gradient, 32-bit, ${digits(rows)} × ${columns}, ${classes} classes`;
  return { work, ours, against: "the same loop in C", theirs };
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
    for (const shape of compiled ? NARROW_SHAPES : []) yield narrowRow(shape, folder, program);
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
