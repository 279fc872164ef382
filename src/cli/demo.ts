// An ordinary against a robust fit, on generated data with a small group that differs from the rest.
import { fit } from "../api/fit/fit.ts";
import type { Metrics } from "../model/evaluate.ts";
import { createRandom, type Random } from "../random.ts";
import { type Command, EXIT, toNumber, toText, type Values, valueFlag } from "./command.ts";
import { columns, paragraphs, percent } from "./format.ts";

const TRAINING_ROWS = 5000;
const TEST_ROWS = 50_000;
const BUSINESS_SHARE = 0.02;
const ROBUSTNESS = 30;
/** How far each feature's mean lies from 0, in standard deviations of its noise. */
const COMPLAINTS = 1.3;
const LOGINS = 1.8;

const demoFlags = {
  robustness: valueFlag("RHO", toNumber, `of the robust model (default ${ROBUSTNESS})`),
  seed: valueFlag("SEED", toText, "for the generated data"),
};

/** Near enough to a standard normal. */
function noise(random: Random): number {
  let total = -6;
  for (let i = 0; i < 12; i++) total += random();
  return total;
}

function generate(rows: number, random: Random) {
  const groups = Array.from({ length: rows }, (_, i) => (i < rows * BUSINESS_SHARE ? "business" : "home"));
  const labels = groups.map(() => (random() < 0.5 ? -1 : 1));
  const features = labels.map((leaves, i) => [
    COMPLAINTS * leaves + noise(random),
    LOGINS * (groups[i] === "business" ? leaves : -leaves) + noise(random),
  ]);
  return { features, labels, groups };
}

function accuracyTable(results: Metrics[]): string[] {
  const cells = (pick: (metrics: Metrics) => number | undefined) => {
    // Rounded first, so that the change is the difference of the figures shown.
    const [ordinary, robust] = results.map((metrics) => Math.round(1000 * (pick(metrics) ?? NaN)) / 1000);
    const points = 100 * (robust - ordinary);
    return [percent(ordinary, 1), percent(robust, 1), `${points < 0 ? "" : "+"}${points.toFixed(1)}`];
  };
  const groups = (results[0].byGroup ?? []).map(({ name, rows }, g) => [
    `${name} (${percent(rows / TEST_ROWS, 0)} of rows)`,
    ...cells(({ byGroup }) => byGroup?.[g].accuracy),
  ]);
  return columns([
    [`accuracy on ${TEST_ROWS} new rows`, "ordinary", "robust", "change"],
    ...groups,
    ["mean over all rows", ...cells(({ accuracy }) => accuracy)],
  ]);
}

export const demoCommand: Command = {
  name: "demo",
  operands: [],
  summary: "Show what robustness gains and costs, on generated data",
  sections: { Flags: demoFlags },
  examples: ["sreda demo", "sreda demo --robustness 1 --seed 7"],
  async run(_, { robustness = ROBUSTNESS, seed }: Values<typeof demoFlags>) {
    const random = createRandom(seed);
    const { groups, ...training } = generate(TRAINING_ROWS, random);
    const ordinary = await fit(training, { robustness: 0 });
    const robust = await fit({ ...training, groups }, { robustness, groupByClass: false });
    const test = generate(TEST_ROWS, random);
    const [business] = robust.report.groups ?? [];
    const text = paragraphs([
      [
        `Which of ${TRAINING_ROWS} generated customers will leave? Those who do complain more.`,
        `Home customers also log in less before they go, but the ${percent(BUSINESS_SHARE, 0)} that are`,
        "businesses log in more.",
      ],
      [
        "Ordinary logistic regression minimises the mean loss, so it relies on logins",
        "and fails the businesses. In a robust fit, an adversary moves weight to the",
        `group with the highest loss. At robustness ${robustness}, the businesses get ${percent(business.weight, 0)} of it.`,
      ],
      accuracyTable([ordinary, robust].map((model) => model.evaluate(test, { groupByClass: false }))),
      [
        "The mean pays the price. For a smaller trade: sreda demo --robustness 3",
        "On your own data: sreda fit FILE --label COLUMN --groups COLUMN --holdout 0.2",
      ],
    ]);
    process.stdout.write(`${text}\n`);
    return robust.report.status === "converged" ? EXIT.done : EXIT.notConverged;
  },
};
