import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { Bench } from "tinybench";

const ROUNDS = 5;

/** A peer or data set that is not here. The message says how to get it. */
export class Missing extends Error {}

export const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export function dataPath(name) {
  const path = join(process.env.SREDA_DATA ?? "", name);
  if (!process.env.SREDA_DATA || !existsSync(path)) {
    throw new Missing(`set SREDA_DATA to a folder that holds ${name}; see docs/benchmarks.md`);
  }
  return path;
}

/** A data set's bytes, unpacked. */
export function dataBytes(name) {
  const bytes = readFileSync(dataPath(name));
  return name.endsWith(".gz") ? gunzipSync(bytes) : bytes;
}

/** The answer of a slow search, kept in build/ so that later runs only take times. */
export function remembered(key, search) {
  const path = beside("../../build/bench-settings.json");
  const known = existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {};
  known[key] ??= search();
  writeFileSync(path, JSON.stringify(known));
  return known[key];
}

/** The median milliseconds of one call. */
export function time(work, { milliseconds = 300, iterations = 3 } = {}) {
  const bench = new Bench({ time: milliseconds, iterations, warmup: false, throws: true });
  return bench.add("work", work, { async: false }).runSync()[0].result.latency.p50;
}

/**
 * Each side is a function that returns a time. They take turns and keep their best round, so that neither
 * warming up nor another program counts against one of them.
 */
export function race(sides, rounds = ROUNDS) {
  const times = Array.from({ length: rounds }, () => sides.map((side) => side()));
  return sides.map((_, k) => Math.min(...times.map((round) => round[k])));
}

/** Runs a script on one thread, and returns the JSON that it prints. */
export function runPython(url, ...args) {
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  const interpreter = process.env.SREDA_PYTHON ?? "/usr/bin/python3";
  const run = spawnSync(interpreter, [fileURLToPath(url), ...args], { env, encoding: "utf8" });
  if (run.error || run.stderr.includes("ModuleNotFoundError")) {
    throw new Missing("set SREDA_PYTHON to a Python with scikit-learn and pandas; see docs/benchmarks.md");
  }
  if (run.status !== 0) throw new Error(run.stderr);
  return JSON.parse(run.stdout);
}

/** Runs a task of peers.py. */
export const python = (task, path, ...values) =>
  runPython(
    new URL("peers.py", import.meta.url),
    task,
    path,
    ...values.map((value) => JSON.stringify(value)),
  );

/** A benchmark of a wrong answer would mean nothing. */
export function checkAgreement(what, ours, theirs, tolerance) {
  if (!(Math.abs(ours - theirs) <= tolerance * Math.abs(theirs))) {
    throw new Error(`${what} disagrees: ${ours} against ${theirs}`);
  }
}
