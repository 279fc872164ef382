// The figures on text in docs/benchmarks.md.
// npm run build && SREDA_DATA=folder node bench/text/main.mjs [python] [javascript] [growth] [--data emotion,waimai]
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { fitSync, parseCsv } from "../../dist/index.js";
import { digits, printTable } from "../markdown.mjs";
import { chooseSections } from "../sections.mjs";
import { dataBytes, dataPath, Missing, race, runPython, time } from "../speed/support.mjs";

const SCRIPTS = { banking77: "spaced", emotion: "spaced", waimai: "unspaced" };
const JAVASCRIPT_PEERS = {
  bayes: "natural, Bayes",
  logistic: "natural, logistic",
  neural: "nlp.js, NluNeural",
};

const { values, positionals } = parseArgs({
  options: {
    data: { type: "string", default: Object.keys(SCRIPTS).join() },
    // The seconds that a JavaScript peer has to train and to classify the held-out texts.
    patience: { type: "string", default: "8" },
  },
  allowPositionals: true,
});

const beside = (name) => new URL(name, import.meta.url);
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const fromBytes = (bytes) => fitSync(parseCsv(bytes), { label: "label", text: ["text"] });

/** The best of at least two fits, and of as many as take two seconds. */
function measureOurs(set) {
  const bytes = dataBytes(`text/${set}.csv.gz`);
  const times = [];
  let model;
  while (times.length < 2 || times.reduce((sum, one) => sum + one) < 2000) {
    const start = performance.now();
    model = fromBytes(bytes);
    times.push(performance.now() - start);
  }
  if (model.report.status !== "converged") throw new Error(`the fit of ${set} did not converge`);
  const { accuracy } = model.evaluate(parseCsv(dataBytes(`text/${set}.t.csv.gz`)));
  return { milliseconds: Math.min(...times), accuracy };
}

function compare(set, peers) {
  const ours = measureOurs(set);
  return [{ name: "**sreda**", ...ours }, ...peers].map(({ name, accuracy, milliseconds }) =>
    milliseconds
      ? [set, name, percent(accuracy), digits(milliseconds), `${digits(milliseconds / ours.milliseconds)}×`]
      : [set, name, "", `not done in ${values.patience} s`, ""],
  );
}

function python(set) {
  const files = ["", ".t"].map((part) => dataPath(`text/${set}${part}.csv.gz`));
  return compare(set, runPython(beside("peer.py"), ...files, SCRIPTS[set]));
}

function javascript(set) {
  if (!existsSync(beside("peers/node_modules"))) throw new Missing("run npm ci --prefix bench/text/peers");
  dataPath(`text/${set}.csv.gz`);
  const peers = Object.entries(JAVASCRIPT_PEERS).map(([peer, name]) => {
    const run = spawnSync(
      process.execPath,
      [fileURLToPath(beside("peers/run.mjs")), peer, set, SCRIPTS[set]],
      {
        encoding: "utf8",
        timeout: 1000 * values.patience,
      },
    );
    if (run.error?.code === "ETIMEDOUT") return { name };
    if (run.status !== 0) throw new Error(run.stderr);
    return { name, ...JSON.parse(run.stdout.trim().split("\n").at(-1)) };
  });
  return compare(set, peers);
}

function growth(set) {
  const [texts] = parseCsv(dataBytes(`text/${set}.csv.gz`)).features.cells;
  // Two classes and one step, so that the time is that of reading the texts.
  const learn = (text) =>
    fitSync({ text, label: text.map((_, i) => i % 2) }, { label: "label", text: ["text"], maxEpochs: 1 });
  const tenth = texts.filter((_, i) => i % 10 === 0);
  const ratio = (many, few) => {
    const [long, short] = race([() => time(() => learn(many)), () => time(() => learn(few))], 2);
    return `${digits(long / short)}×`;
  };
  const model = fromBytes(dataBytes(`text/${set}.csv.gz`));
  let next = 0;
  const message = time(() => model.predict({ text: texts[next++ % texts.length] }));
  return [
    [set, ratio(texts, tenth), ratio([texts.join(" "), "a"], [tenth.join(" "), "a"]), digits(1000 * message)],
  ];
}

const COMPARISON = ["held-out accuracy", "ms from bytes to a model", "times ours"];
const SECTIONS = {
  python: [["set", "TfidfVectorizer and LinearSVC, on", ...COMPARISON], python],
  javascript: [["set", "classifier", ...COMPARISON], javascript],
  growth: [
    ["set", "time for ten times the texts", "for a text ten times as long", "µs to classify one"],
    growth,
  ],
};

console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}\n`);
for (const name of chooseSections(SECTIONS, positionals)) {
  const [header, rowsOf] = SECTIONS[name];
  try {
    printTable([header, ...values.data.split(",").flatMap(rowsOf)]);
  } catch (error) {
    if (!(error instanceof Missing)) throw error;
    console.log(`Skipped ${name}: ${error.message}\n`);
  }
}
