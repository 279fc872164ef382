// The figures on tables in docs/benchmarks.md.
// npm run build && SREDA_DATA=folder node bench/tables.mjs [speed] [growth] [memory]
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { fitSync, parseCsv, parseLibsvm } from "../dist/index.js";
import { digits, printTable } from "./markdown.mjs";
import { chooseSections } from "./sections.mjs";
import { checkAgreement, dataBytes, dataPath, Missing, race, runPython, time } from "./speed/support.mjs";
import { repeatRows, writeNumbers } from "./tables/generate.mjs";

const TOLERANCE = 1e-4;
/** As long as a round of the peer. With only three or four calls, the median moved by half between runs. */
const ROUND = { milliseconds: 1500 };

const beside = (name) => new URL(`tables/${name}`, import.meta.url);
const fourPlaces = (value) => value.toFixed(4);

function saved(bytes) {
  writeFileSync(join(folder, "table.csv"), bytes);
  return join(folder, "table.csv");
}

function generated(rows, format) {
  writeNumbers(join(folder, "table.csv"), rows, format);
  return join(folder, "table.csv");
}

function fromBytes(bytes, label, options) {
  const model = fitSync(parseCsv(bytes, { label }), { tolerance: TOLERANCE, ...options });
  if (model.report.status !== "converged") throw new Error(`the fit of ${label} did not converge`);
  return model;
}

function againstPandas(name, path, label, loss = "logistic") {
  const bytes = readFileSync(path);
  const { accuracy, r2 } = fromBytes(bytes, label, { loss, robustness: 0 }).evaluate(parseCsv(bytes));
  const theirTime = () => {
    const { milliseconds, score } = runPython(beside("peer.py"), path, label, loss, TOLERANCE);
    checkAgreement(`the score on ${name}`, accuracy ?? r2, score, 2e-3);
    return milliseconds;
  };
  const [ours, theirs] = race([() => time(() => fromBytes(bytes, label, { loss }), ROUND), theirTime]);
  return [name, digits(ours), digits(theirs), `${digits(theirs / ours)}×`];
}

function ratio(name, work, against) {
  const [first, second] = race([() => time(work), () => time(against)]);
  return [name, digits(first), digits(second), digits(first / second)];
}

function peakMemory(name, path, label) {
  const { cells, bytes } = JSON.parse(
    execFileSync(process.execPath, [fileURLToPath(beside("memory.mjs")), path, label]),
  );
  return [name, `${digits(cells / 1e6)} million`, digits(bytes)];
}

/** Each section is a header, and then a function for each row. */
const SECTIONS = {
  speed: [
    ["from bytes to a model", "sreda, ms", "pandas and scikit-learn, ms", "speed-up"],
    () => againstPandas("adult.csv", saved(dataBytes("csv/adult.csv.gz")), "income"),
    () => againstPandas("bank.csv", saved(dataBytes("csv/bank.csv.gz")), "y"),
    () => againstPandas("wine.csv, colour", dataPath("csv/wine.csv"), "colour"),
    () => againstPandas("wine.csv, quality by least squares", dataPath("csv/wine.csv"), "quality", "squared"),
    () => againstPandas("generated, 30,000 × 24, four places", generated(30_000, fourPlaces), "y"),
    () => againstPandas("generated, 30,000 × 24, 17 digits", generated(30_000, String), "y"),
  ],
  growth: [
    ["work", "ms", "against, ms", "ratio"],
    () => {
      const once = dataBytes("csv/adult.csv.gz");
      const tenfold = repeatRows(once, 10);
      return ratio(
        "ten times the rows of adult.csv, against once",
        () => fromBytes(tenfold, "income"),
        () => fromBytes(once, "income"),
      );
    },
    () => {
      const data = parseLibsvm(dataBytes("a9a"));
      const model = fitSync(data);
      return ratio(
        "`evaluate` on a9a, against its fit",
        () => model.evaluate(data),
        () => fitSync(data),
      );
    },
  ],
  memory: [
    ["read, fitted and evaluated", "cells", "peak bytes a cell"],
    () => peakMemory("generated, 24 columns, four places", generated(1e6, fourPlaces), "y"),
    () => peakMemory("generated, 24 columns, 17 digits", generated(1e6, String), "y"),
    () =>
      peakMemory(
        "forty times the rows of adult.csv",
        saved(repeatRows(dataBytes("csv/adult.csv.gz"), 40)),
        "income",
      ),
  ],
};

function measure(row) {
  try {
    return [row()];
  } catch (error) {
    if (!(error instanceof Missing)) throw error;
    console.error(`Skipped a row: ${error.message}`);
    return [];
  }
}

const names = chooseSections(SECTIONS, process.argv.slice(2));
const folder = mkdtempSync(join(tmpdir(), "sreda-tables-"));
try {
  console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}\n`);
  for (const name of names) {
    const [header, ...rows] = SECTIONS[name];
    printTable([header, ...rows.flatMap(measure)]);
  }
} finally {
  rmSync(folder, { recursive: true });
}
