import { formulate, resolveObjective } from "../../../src/api/fit/formulation.ts";
import { prepareWeighted } from "../../../src/api/fit/weighting.ts";
import { planLinear } from "../../../src/predictors/linear/predictor.ts";
import { buildRobust } from "../../../src/problems/robust/build.ts";
import { createRandom } from "../../../src/random.ts";

/** The problem that `fit` would build, with no solver on it. */
export function openLinear(data, options, { storesY = false, random }) {
  const prepared = prepareWeighted(data, options);
  const { rows, adversary, penalty } = formulate(resolveObjective(options, prepared), prepared);
  const plan = planLinear(rows);
  const setup = buildRobust(plan, { adversary, penalty, storesY, threads: 1, maxEpochs: Infinity, random });
  return { ...setup, layout: setup.predictor.data.layout };
}

/** The same, with `draw` for random vectors whose padding is 0. */
export function openWithDraws(data, options, storesY, seed) {
  const random = createRandom(seed);
  const { problem, start, layout } = openLinear(data, options, { storesY, random });
  const draw = () => {
    const x = problem.newVector();
    x.set(x.map((_, at) => (at % layout.stride < layout.outputs ? random() - 0.5 : 0)));
    return x;
  };
  return { problem, start, draw };
}
