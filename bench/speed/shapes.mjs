// Generated stand-ins for two of the paper's data sets.
import seedrandom from "seedrandom";

/** Labels drawn from a logistic model, with scores of standard deviation 2. */
function withLabels(features, random) {
  const { rows, columns, indptr, indices, values } = features;
  const truth = Float64Array.from({ length: columns }, () => random() - 0.5);
  const scores = Float64Array.from({ length: rows }, (_, i) => {
    const start = indptr?.[i] ?? i * columns;
    const row = values.subarray(start, indptr?.[i + 1] ?? start + columns);
    return row.reduce((sum, value, k) => sum + value * truth[indices?.[start + k] ?? k], 0);
  });
  const spread = Math.sqrt(scores.reduce((sum, score) => sum + score * score, 0) / rows);
  const labels = scores.map((score) => (random() < 1 / (1 + Math.exp((-2 * score) / spread)) ? 1 : -1));
  return { features, labels };
}

/** 20,242 × 47,236, with 10 to 138 entries a row in uniformly drawn columns. */
export function rcv1Shape() {
  const [rows, columns] = [20_242, 47_236];
  const random = seedrandom.alea("rcv1");
  const drawRow = () =>
    Int32Array.from(
      new Set(Array.from({ length: 10 + 129 * random() }, () => Math.floor(columns * random()))),
    ).sort();
  const lists = Array.from({ length: rows }, drawRow);
  const indptr = new Int32Array(rows + 1);
  for (let i = 0; i < rows; i++) indptr[i + 1] = indptr[i] + lists[i].length;
  const indices = new Int32Array(indptr[rows]);
  for (let i = 0; i < rows; i++) indices.set(lists[i], indptr[i]);
  const values = new Float64Array(indices.length).map(() => 0.2 * random());
  return withLabels({ rows, columns, indptr, indices, values }, random);
}

/** 6,000 × 5,000, dense, in [−1, 1]. */
export function gisetteShape() {
  const [rows, columns] = [6000, 5000];
  const random = seedrandom.alea("gisette");
  return withLabels(
    { rows, columns, values: new Float64Array(rows * columns).map(() => 2 * random() - 1) },
    random,
  );
}
