// minimizeMax beside SciPy's SLSQP on the epigraph form. Both take their own differences, and the figures are calls
// of the functions, so they do not depend on the hardware.
// [SREDA_PYTHON=python] node bench/minimize-max/main.mjs [collection] [applications] [heldBack] [units]
import * as sreda from "sreda";
import { digits, printTable } from "../markdown.mjs";
import { chooseSections } from "../sections.mjs";
import { Missing } from "../speed/support.mjs";
import { applications, inUnits } from "./applications.mjs";
import { heldBack } from "./held-back.mjs";
import { unconstrained } from "./luksan-vlcek.mjs";
import { slsqp } from "./slsqp.mjs";
import { asProblem, sum } from "./support.mjs";

const rescaled = Object.entries(unconstrained).map(([name, problem]) => [
  name,
  inUnits(problem, [1e3, 1e-3], 1e6),
]);
const SECTIONS = { collection: unconstrained, applications, heldBack, units: Object.fromEntries(rescaled) };

/** Six digits, or lower. An optimum of 0 is judged against the value at the start. */
function isSolved(value, optimum, { x0, functions }) {
  return value <= optimum + (5e-7 * Math.abs(optimum) || 1e-9 * Math.max(...functions(x0).map(Math.abs)));
}

async function peerOn(problems) {
  try {
    return await slsqp(problems);
  } catch (error) {
    if (!(error instanceof Missing)) throw error;
    console.log(`Skipped SLSQP: ${error.message}\n`);
    return [];
  }
}

for (const section of chooseSections(SECTIONS, process.argv.slice(2))) {
  const peer = await peerOn(Object.values(SECTIONS[section]));
  const results = Object.entries(SECTIONS[section]).map(([name, problem], k) => {
    const { value, report } = sreda.minimizeMaxSync(asProblem(problem, sreda));
    const theirs = peer[k];
    const optimum = problem.optimum ?? (theirs?.value < value ? theirs.value : value);
    const judged = (found) =>
      `${found.toPrecision(8)}${isSolved(found, optimum, problem) ? "" : " (missed)"}`;
    const ratio = report.evaluations / theirs?.calls;
    const ours = [
      name,
      problem.optimum?.toPrecision(8) ?? "",
      judged(value),
      report.reason,
      report.evaluations,
    ];
    return {
      cells: [...ours, ...(theirs ? [judged(theirs.value), theirs.calls, digits(ratio)] : ["", "", ""])],
      solved: isSolved(value, optimum, problem),
      peerSolved: isSolved(theirs?.value, optimum, problem),
      ratio,
    };
  });
  console.log(`## ${section}\n`);
  const header = [
    "problem",
    "known optimum",
    "ours",
    "ending",
    "calls",
    "SLSQP",
    "its calls",
    "ratio of calls",
  ];
  printTable([header, ...results.map(({ cells }) => cells)]);
  if (peer.length === 0) continue;
  const summary = (ratios) =>
    `${digits(Math.exp(sum(ratios.map(Math.log)) / ratios.length))} in geometric mean and ${digits(Math.max(...ratios))} at most`;
  const shared = results.filter(({ peerSolved }) => peerSolved);
  console.log(
    `Of ${results.length}, we solve ${results.filter(({ solved }) => solved).length} and SLSQP ${shared.length}.`,
  );
  console.log(`The ratio of calls is ${summary(results.map(({ ratio }) => ratio))}.`);
  if (shared.length > 0)
    console.log(`Where SLSQP succeeds it is ${summary(shared.map(({ ratio }) => ratio))}.\n`);
}
