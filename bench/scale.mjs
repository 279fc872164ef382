// How time and memory grow with the rows, and the peak memory of a fit of a 1 GB file.
// [SREDA_DATA=folder] node bench/scale.mjs
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import seedrandom from "seedrandom";
import { fitSync, parseLibsvm } from "../dist/index.js";
import { readDataset } from "../dist/node.js";
import { printTable } from "./markdown.mjs";
import { race, time } from "./speed/support.mjs";

const CLI = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
/** On Linux maxRSS starts from the parent's, so the process's own figure is read instead. */
const REPORT_PEAK = `data:text/javascript,${encodeURIComponent(`
  import { readFileSync } from "node:fs";
  const own = () => readFileSync("/proc/self/status", "utf8").match(/VmHWM:\\s*(\\d+)/)[1];
  process.on("exit", () => console.error(process.platform === "linux" ? own() : process.resourceUsage().maxRSS));
`)}`;
const A9A_ROWS = 32_561;
const LARGE_BYTES = 1e9;
/** The large files repeat a block of this many rows, so that writing them takes seconds. */
const BLOCK_ROWS = 50_000;

const SHAPES = {
  "a9a's shape": { entries: 14, columns: 126, value: () => "1" },
  "rcv1's shape": { entries: 74, columns: 47_212, value: (random) => (0.01 + 0.2 * random()).toFixed(7) },
};

/** Each row has one entry in each of `entries` bands of columns, and a noisy linear label. */
function generate(rows, { entries, columns, value }) {
  const random = seedrandom.alea("scale");
  const truth = Array.from({ length: columns }, () => 2 * random() - 1);
  const band = columns / entries;
  const line = () => {
    const row = Array.from({ length: entries }, (_, k) => [
      k * band + Math.floor(random() * band),
      value(random),
    ]);
    const score = row.reduce((total, [j, text]) => total + truth[j] * Number(text), 0);
    const label = random() < 1 / (1 + Math.exp(-score)) ? "+1" : "-1";
    return `${label} ${row.map(([j, text]) => `${j + 1}:${text}`).join(" ")}\n`;
  };
  return Buffer.from(Array.from({ length: rows }, line).join(""));
}

function writeCopies(path, block, copies) {
  fs.writeFileSync(path, "");
  for (let copy = 0; copy < copies; copy++) fs.appendFileSync(path, block);
  return path;
}

/** Runs a script in a process of its own. `peak` is its largest resident size, in bytes. */
function runScript(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--import", REPORT_PEAK, ...args], {
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`${args.join(" ")} ended with ${status}: ${stdout}${stderr}`);
  return { stdout, peak: 1024 * Number(stderr.trim().split("\n").at(-1)) };
}

const sreda = (...args) => runScript(CLI, ...args);
const milliseconds = (value) => `${value.toFixed(0)} ms`;
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(0)} MB`;

function ratioRow(measure, [from, to], format) {
  return [measure, format(from), format(to), `${(to / from).toFixed(2)}×`];
}

async function growth(folder) {
  const a9a = join(process.env.SREDA_DATA ?? folder, "a9a");
  const isReal = fs.existsSync(a9a);
  const block = isReal ? fs.readFileSync(a9a) : generate(A9A_ROWS, SHAPES["a9a's shape"]);
  const files = [1, 10].map((copies) => writeCopies(join(folder, `copies-${copies}`), block, copies));
  const sets = await Promise.all(files.map((file) => readDataset(file)));
  const fits = race(sets.map((data) => () => time(() => fitSync(data))));
  const reads = race(files.map((file) => () => time(() => parseLibsvm(fs.readFileSync(file)))));
  const idle = sreda("--version").peak;
  const peaks = files.map((file) => sreda("fit", file).peak - idle);
  const name = `${isReal ? "a9a" : "a9a's shape, generated"}, 10× the rows`;
  return [
    ratioRow(`${name}: fit`, fits, milliseconds),
    ratioRow(`${name}: parse`, reads, milliseconds),
    ratioRow(`${name}: peak memory over an idle process`, peaks, megabytes),
  ];
}

function largeFile(folder, name, shape) {
  const block = generate(BLOCK_ROWS, shape);
  const file = writeCopies(join(folder, "large"), block, Math.ceil(LARGE_BYTES / block.length));
  const { stdout, peak } = sreda("fit", file, "--json", "--out", join(folder, "model.json"));
  const { rows } = JSON.parse(stdout);
  const csrBytes = 4 * (rows + 1) + 12 * rows * shape.entries;
  return ratioRow(`1 GB of ${name}, generated: CSR arrays to peak memory`, [csrBytes, peak], megabytes);
}

function embeddings(rows, columns, classes) {
  const script = fileURLToPath(new URL("scale/embeddings.mjs", import.meta.url));
  const run = (count, fits) => runScript(script, ...[count, columns, classes, fits].map(String));
  const name = `32-bit, ${columns} columns, ${classes} classes, generated`;
  const times = [rows / 10, rows].map((count) => Number(run(count, 3).stdout));
  const peak = run(rows, 1).peak - sreda("--version").peak;
  return [
    ratioRow(`${name}, 10× the rows: fit`, times, milliseconds),
    ratioRow(`${name}: the data to peak memory`, [4 * rows * columns, peak], megabytes),
  ];
}

const folder = fs.mkdtempSync(join(tmpdir(), "sreda-scale-"));
try {
  const rows = [...(await growth(folder)), ...embeddings(100_000, 768, 4), ...embeddings(100_000, 384, 20)];
  for (const [name, shape] of Object.entries(SHAPES)) rows.push(largeFile(folder, name, shape));
  printTable([["measure", "from", "to", "ratio"], ...rows]);
} finally {
  fs.rmSync(folder, { recursive: true });
}
