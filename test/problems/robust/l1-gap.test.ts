import { describe, expect, test } from "vitest";
import { fitSync } from "../../../src/index.ts";
import { l1Gap } from "../../../src/problems/robust/l1/gap.ts";
import { createRandom } from "../../../src/random.ts";
import { losses, sets } from "../../api/fit/cases.ts";
import { generate, range } from "../../support.ts";
import { openLinear } from "./open.ts";

const centred = (data) => {
  const mean = data.labels.reduce((sum, label) => sum + label) / data.labels.length;
  return { ...data, labels: data.labels.map((label) => label - mean) };
};
const objectives = [
  ...losses.flatMap(([loss, data, options]) =>
    sets.map(([set, more]) => [
      `${loss}, ${set}`,
      options.loss ? centred(data) : data,
      { ...options, ...more },
    ]),
  ),
  ["auc", generate(), { loss: "auc" }],
];

describe.each(objectives)("%s", (_, data, options) => {
  test.each(["l1", "elastic-net"])(
    "the gap under %s bounds the true one, and closes at the minimum",
    (kind) => {
      const all = { ...options, regularizer: { kind, strength: 0.03 } };
      const best = fitSync(data, { ...all, tolerance: 1e-11 });
      const random = createRandom(1);
      const { problem, predictor, start, layout } = openLinear(data, all, { random });
      const gapsAfter = (disturb) => {
        predictor.coordinates.write(best, start.x);
        start.x.set(
          start.x.map((entry, at) => (at % layout.stride < layout.outputs ? disturb(entry, at) : 0)),
        );
        const { objective } = problem.measure(start);
        return {
          bound: l1Gap(problem, predictor, problem.measuredGradient),
          truth: objective - best.report.objective,
        };
      };
      expect(gapsAfter((entry) => entry).bound).toBeLessThan(1e-8);
      for (const size of range(-8, 2).map((power) => 3 ** power)) {
        const noise = () => size * (random() - 0.5);
        const everywhere = (entry) => entry + noise();
        const shrunk = (entry) => entry / (1 + size);
        const interceptsOnly = (entry, at) => entry + (at >= layout.length - layout.stride ? noise() : 0);
        for (const { bound, truth } of [everywhere, shrunk, interceptsOnly].map(gapsAfter))
          expect(bound).toBeGreaterThanOrEqual(truth - 1e-12);
      }
    },
  );
});
