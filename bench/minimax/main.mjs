// The tables of docs/benchmarks.md. They are counts of evaluations, so they do not depend on the hardware.
// [SREDA_DATA=folder] node bench/minimax/main.mjs [sums] [saddles] [streams] [proofs] [--only PATTERN]
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { minimaxSync } from "sreda";
import { digits, printTable } from "../markdown.mjs";
import { chooseSections } from "../sections.mjs";
import { median } from "../speed/support.mjs";
import { BUDGETS, RIVALS, rootMeanSquare } from "./budgets.mjs";
import { saddles, streams, sums } from "./cases.mjs";
import { range, trueNorm } from "./support.mjs";

const SEEDS = 20;
const PROOF_SEEDS = 9;
const baselines = JSON.parse(readFileSync(new URL("baselines.json", import.meta.url), "utf8"));
const shown = (count) => (count < Infinity ? digits(count) : "–");
const optionsOf = ({ x0, y0, tolerance }, more) => ({ x0, y0, tolerance, ...more });

/** The baselines have gradients alone, so `minimax` is not given `value` either. */
const withoutValue = ({ problem }) => ({ ...problem, value: undefined });

/** A run, with its true gradient norm over the tolerance. */
function solve(task, options) {
  const { x, y, report } = minimaxSync(withoutValue(task), optionsOf(task, options));
  return { ...report, excess: trueNorm(task, x, y) / (task.tolerance ?? 1e-4) };
}

/** The largest true norm of any run that was called converged, and how many were not. */
function honesty(runs) {
  const converged = runs.filter(({ status }) => status === "converged");
  const worst = converged.length > 0 ? Math.max(...converged.map(({ excess }) => excess)).toFixed(2) : "–";
  return converged.length < runs.length ? `${worst}; ${runs.length - converged.length} not converged` : worst;
}

function finiteRow(task, { lbfgs = Infinity, tuned }, rival, limit) {
  const { size } = task.problem;
  const passes = (run) => (run.status === "converged" ? shown(run.epochs) : run.reason);
  const first = solve(task);
  // Only SREDA draws samples, so the other runs are the same for every seed.
  const more = first.method.includes("sreda")
    ? range(SEEDS - 1).map((k) => solve(task, { seed: k + 1 }))
    : [];
  const runs = [first, ...more].sort((a, b) => a.epochs - b.epochs);
  return [
    shown(size),
    more.length > 0 ? `${passes(runs[SEEDS / 2])} (${passes(runs.at(-1))})` : passes(first),
    passes(solve(task, { method: rival, maxEvaluations: limit * size })),
    ...(task.respond ? [shown(lbfgs / size)] : []),
    tuned ? `${shown(tuned.evaluations / size)}, ${tuned.method}` : "–",
    honesty(runs),
  ];
}

/** Each cell has the true norm of the point returned, and its ratio to that of the better baseline. */
function streamRow(task, baseline) {
  return BUDGETS.map(({ budget, seeds }) => {
    const runs = range(seeds).map((seed) => solve(task, { seed, tolerance: 0, maxEvaluations: budget }));
    const ours = rootMeanSquare(runs.map(({ excess }) => excess * task.tolerance));
    const normOf = (rival) => baseline[rival][budget].norm;
    const [rival] = Object.keys(RIVALS).sort((a, b) => normOf(a) - normOf(b));
    return `${ours.toExponential(1)}, ${(ours / normOf(rival)).toFixed(2)}× ${rival}`;
  });
}

function proofRow(task) {
  const runs = range(PROOF_SEEDS).map((seed) => solve(task, { seed }));
  const proved = median(runs.map((run) => (run.status === "converged" ? run.evaluations : Infinity)));
  return [task.tolerance, shown(proved), honesty(runs)];
}

const SECTIONS = {
  sums: {
    cases: sums,
    header: ["size", "auto", "sreda", "L-BFGS on Φ", "best tuned", "true norm"],
    row: (task, baseline) => finiteRow(task, baseline, "sreda", 2000),
  },
  saddles: {
    cases: saddles,
    header: ["size", "auto", "extragradient", "best tuned", "true norm"],
    row: (task, baseline) => finiteRow(task, baseline, "extragradient", 10_000),
  },
  streams: {
    cases: streams,
    header: BUDGETS.map(({ budget }) => `${digits(budget)} evaluations`),
    row: streamRow,
  },
  proofs: { cases: streams, header: ["tolerance", "converged", "true norm"], row: proofRow },
};

const { values, positionals } = parseArgs({ options: { only: { type: "string" } }, allowPositionals: true });
for (const name of chooseSections(SECTIONS, positionals)) {
  const { cases, header, row } = SECTIONS[name];
  const rows = [];
  for (const [title, build] of Object.entries(cases)) {
    if (!new RegExp(values.only ?? "").test(title)) continue;
    const task = build();
    if (task) rows.push([title, ...row(task, baselines[title] ?? {})]);
    else console.error(`Skipped ${title}: its file is not in SREDA_DATA.`);
  }
  printTable([["problem", ...header], ...rows]);
}
