import { closeSync, openSync, writeSync } from "node:fs";
import seedrandom from "seedrandom";

/** Writes a table of 23 normal columns and a label that follows them. `format` spells each number. */
export function writeNumbers(path, rows, format) {
  const random = seedrandom.alea("tables");
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const slopes = Array.from({ length: 23 }, () => normal() / 3);
  const file = openSync(path, "w");
  let text = `${slopes.map((_, j) => `x${j}`)},y\n`;
  for (let i = 1; i <= rows; i++) {
    const values = slopes.map(normal);
    const score = values.reduce((total, value, j) => total + slopes[j] * value, normal());
    text += `${values.map((value, j) => format(value * 10 ** (j % 3)))},${Number(score > 0)}\n`;
    if (i % 1000 > 0 && i < rows) continue;
    writeSync(file, text);
    text = "";
  }
  closeSync(file);
}

/** A file's rows, `times` over, below its header. */
export function repeatRows(bytes, times) {
  const start = bytes.indexOf("\n") + 1;
  return Buffer.concat([bytes.subarray(0, start), ...Array(times).fill(bytes.subarray(start))]);
}
