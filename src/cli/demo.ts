// Ordinary against robust regression, on generated data whose small group grows after training.
import { fit } from "../api/fit/fit.ts";
import type { Model } from "../model/model.ts";
import { createRandom, type Random } from "../random.ts";
import { type Command, EXIT, toNumber, toText, type Values, valueFlag } from "./command.ts";
import { columns, paragraphs, percent } from "./format.ts";

const TRAINING_ROWS = 5000;
const TEST_ROWS = 20_000;
const TRAINING_SHARE = 0.03;
const TEST_SHARES = [TRAINING_SHARE, 0.1, 0.3, 0.5];
const ROBUSTNESS = 3;
/** How far each feature's mean lies from 0, in standard deviations of its noise. */
const RELIABLE = 1.5;
const SHORTCUT = 2;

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

/** The minority's rows come first. */
function generate(rows: number, minorityShare: number, random: Random) {
  const labels = Array.from({ length: rows }, () => (random() < 0.5 ? -1 : 1));
  const features = labels.map((label, i) => [
    RELIABLE * label + noise(random),
    SHORTCUT * (i < rows * minorityShare ? -label : label) + noise(random),
  ]);
  return { features, labels };
}

function shiftTable(models: Model[], random: Random): string[] {
  const rows = TEST_SHARES.map((share) => {
    const test = generate(TEST_ROWS, share, random);
    const metrics = models.map((model) => model.evaluate(test));
    return [
      `${Math.round(100 * share)}%${share === TRAINING_SHARE ? ", as in training" : ""}`,
      ...metrics.map(({ accuracy = NaN }) => percent(accuracy)),
      ...metrics.map(({ logLoss = NaN }) => logLoss.toFixed(3)),
    ];
  });
  return columns([
    ["minority's share", "accuracy", "accuracy", "log loss", "log loss"],
    ["of the test rows", "ordinary", "robust", "ordinary", "robust"],
    ...rows,
  ]);
}

export const demoCommand: Command = {
  name: "demo",
  operands: [],
  summary: "Show what robustness buys, on generated data",
  sections: { Flags: demoFlags },
  examples: ["sreda demo", "sreda demo --robustness 1 --seed 7"],
  async run(_, { robustness = ROBUSTNESS, seed }: Values<typeof demoFlags>) {
    const random = createRandom(seed);
    const training = generate(TRAINING_ROWS, TRAINING_SHARE, random);
    const ordinary = await fit(training, { robustness: 0 });
    const robust = await fit(training, { robustness });
    const minorityWeight = robust
      .worstCaseWeights(training)
      .slice(0, TRAINING_ROWS * TRAINING_SHARE)
      .reduce((total, weight) => total + weight);
    const text = paragraphs([
      [
        `${TRAINING_ROWS} generated rows have two features. One tells the class for everyone.`,
        `The other is a shortcut that points the wrong way for a minority, ${100 * TRAINING_SHARE}% of the`,
        "rows. Neither model is told who is in the minority.",
      ],
      [
        `Ordinary logistic regression weighs all rows alike. At robustness ${robustness}, an`,
        "adversary moves weight to the rows that are fitted worst, and the minority",
        `gets ${Math.round(100 * minorityWeight)}% of it. Then the minority grows:`,
      ],
      shiftTable([ordinary, robust], random),
      ["Log loss punishes confident mistakes, and lower is better.", "To try your own data: sreda fit FILE"],
    ]);
    process.stdout.write(`${text}\n`);
    return robust.report.status === "converged" ? EXIT.done : EXIT.notConverged;
  },
};
