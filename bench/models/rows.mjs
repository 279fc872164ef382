import seedrandom from "seedrandom";

/** The shape of banking77's held-out embeddings. */
export function denseRows() {
  const [rows, columns] = [3080, 384];
  const random = seedrandom.alea("embeddings");
  return { rows, columns, values: new Float32Array(rows * columns).map(() => random() - 0.5) };
}
