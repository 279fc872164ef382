// Fits generated 32-bit embeddings, and prints the milliseconds of the fastest fit.
// node bench/scale/embeddings.mjs ROWS COLUMNS CLASSES FITS
import seedrandom from "seedrandom";
import { fitSync } from "../../dist/index.js";

const [rows, columns, classes, fits] = process.argv.slice(2).map(Number);
const random = seedrandom.alea("embeddings");
const centres = Float32Array.from({ length: classes * columns }, () => random() - 0.5);
const labels = Int32Array.from({ length: rows }, (_, i) => i % classes);
const values = new Float32Array(rows * columns);
const size = Math.sqrt(12 / columns);
for (let i = 0; i < rows; i++)
  for (let j = 0; j < columns; j++)
    values[i * columns + j] = size * (0.15 * centres[labels[i] * columns + j] + random() - 0.5);

let least = Infinity;
for (let fit = 0; fit < fits; fit++) {
  const { status, seconds } = fitSync({ features: { rows, columns, values }, labels }).report;
  if (status !== "converged") throw new Error(`the fit ended as "${status}"`);
  least = Math.min(least, 1000 * seconds);
}
console.log(least);
