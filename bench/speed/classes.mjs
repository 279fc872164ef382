// Linear heads over embeddings and over sparse text. The embeddings are reduced tf-idf, and no network's output.
import { readFileSync } from "node:fs";
import { converge } from "./fits.mjs";
import { beside, dataPath, race, remembered, runPython, time } from "./support.mjs";

const ARRAYS = {
  labels: Float32Array,
  dense: Float32Array,
  indptr: Int32Array,
  indices: Int32Array,
  values: Float64Array,
};

/** `costs` are values of scikit-learn's C. */
const SETS = {
  "banking77-384": { text: "banking77", width: 384, costs: [1, 10] },
  "150-classes-384": { text: "banking77", width: 384, classes: 150, costs: [1, 10] },
  "emotion-768": { text: "emotion", width: 768, costs: [1, 10] },
  "waimai-768": { text: "waimai", width: 768, costs: [1, 10] },
  "banking77-words": { text: "banking77", grams: false, costs: [10] },
  "banking77-grams": { text: "banking77", costs: [10] },
};

const python = (task, ...values) =>
  runPython(new URL("classes.py", import.meta.url), task, ...values.map((value) => JSON.stringify(value)));

/** Makes a set in build/ the first time. */
export function loadSet(name) {
  const prefix = beside(`../../build/${name}`);
  const path = dataPath(`text/${SETS[name].text}.csv.gz`);
  const shape = remembered(name, () => python("make", prefix, path, SETS[name]));
  const read = (array) => new ARRAYS[array](new Uint8Array(readFileSync(`${prefix}.${array}`)).buffer);
  const { dense, ...sparse } = Object.fromEntries(shape.arrays.map((array) => [array, read(array)]));
  const features = { rows: shape.rows, columns: shape.columns, values: dense, ...sparse };
  return { prefix, shape, data: { features, labels: read("labels") } };
}

export function* classes(wanted) {
  for (const [name, { costs, width }] of Object.entries(SETS)) {
    if (!wanted(name)) continue;
    const { prefix, shape, data } = loadSet(name);
    for (const cost of costs) {
      const options = { regularizer: { kind: "l2", strength: 1 / (cost * shape.rows) } };
      const [ours, theirs] = race(
        [
          () => time(() => converge(data, options), { iterations: 1 }),
          () => python("fit", prefix, shape, cost),
        ],
        2,
      );
      const against = width ? "default `LogisticRegression`" : "`LinearSVC`";
      yield { work: `robust fit, ${name}, C = ${cost}`, ours, against, theirs, plotted: true };
    }
  }
}
