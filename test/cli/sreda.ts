// Runs the built command line, as a user would.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { createRandom } from "../../src/random.ts";

export const MAIN = fileURLToPath(new URL("../../dist/bundled/cli.js", import.meta.url));

/** `preload` is JavaScript that runs in the process first. */
export function sreda(args, { input = "", preload = "" } = {}) {
  const imports = preload ? ["--import", `data:text/javascript,${encodeURIComponent(preload)}`] : [];
  const options = { input, encoding: "utf8", timeout: 100_000, maxBuffer: 2 ** 26 };
  const { status, stdout, stderr } = spawnSync(process.execPath, [...imports, MAIN, ...args], options);
  return { status, stdout, stderr };
}

/** The output of a run that must succeed, and say nothing on standard error. */
export function output(...args) {
  const { status, stdout, stderr } = sreda(args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}

export const summary = (...args) => JSON.parse(output(...args, "--json"));
export const words = (text) => text.split(" ");
export const lines = (text) => text.trimEnd().split("\n");

const random = createRandom("command line");

/** A noisy label that depends most on `size`, and a little on `colour`. */
export const RECORDS = Array.from({ length: 120 }, (_, i) => {
  const [size, noise] = [random(), random()].map((value) => Math.round(200 * value - 100) / 100);
  const colour = i % 2 ? "red" : "blue";
  return { size, noise, colour, kept: 2 * size + (i % 2) / 2 + 3 * (random() - 0.5) > 0 ? "yes" : "no" };
});

export const toCsv = (records) => [Object.keys(records[0]), ...records.map(Object.values)].join("\n");
export const LIBSVM = RECORDS.map(
  (row) => `${row.kept === "yes" ? 1 : -1} 1:${row.size} 2:${row.noise}\n`,
).join("");
