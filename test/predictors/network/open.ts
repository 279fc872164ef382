import { checkMatrix } from "../../../src/data/matrix/matrix.ts";
import { lossFittingOf } from "../../../src/objective/losses/losses.ts";
import { adversaryOf } from "../../../src/objective/objective.ts";
import { planNetwork } from "../../../src/predictors/network/predictor.ts";
import { buildRobust } from "../../../src/problems/robust/build.ts";
import { createRandom } from "../../../src/random.ts";
import { generate, range } from "../../support.ts";

export const STRENGTH = 0.01;

/** A network's problem on generated rows, with what the plain reference needs beside it. */
export function open({
  hidden = [5],
  classes = 2,
  robustness = 1,
  kind = "chi2",
  groups,
  recomputes,
  ...shape
} = {}) {
  const random = createRandom(3);
  const { features, labels } = generate({ classes, ...shape });
  const loss = classes === 0 ? "Squared" : classes === 2 ? "Logistic" : "Softmax";
  const targets = Float64Array.from(labels, (label) => (classes === 2 ? 2 * label - 1 : label));
  const weights = targets.map(() => 0.2 + random());
  const given = {
    matrix: checkMatrix(features),
    targets,
    weights,
    loss: lossFittingOf(classes === 0 ? "squared" : "logistic").forKernel(targets, classes).loss,
    outputs: classes > 2 ? classes : 1,
    intercept: true,
  };
  const plan = planNetwork(given, hidden, random);
  if (recomputes) plan.layout.storedLength = 0;
  const grouping = groups && {
    codes: Int32Array.from(labels, (_, i) => i % groups),
    names: range(1, groups),
  };
  const adversary = adversaryOf({ loss: "logistic", robustness, uncertainty: { kind, tail: 0.4 } }, grouping);
  const penalty = { scale: STRENGTH / 2, alpha: 0 };
  const setup = buildRobust(plan, { adversary, penalty, storesY: false, threads: 1, maxEpochs: 1e9, random });
  const { layers } = plan.layout;
  const { inputs } = plan.scaling;

  /** Where each weight and bias lies in x. */
  const places = layers.map(({ units, width, weightsAt, biasesAt }, k) => ({
    weights: range(0, units - 1).map((j) =>
      range(0, (layers[k - 1]?.units ?? inputs.length) - 1).map((i) => weightsAt + i * width + j),
    ),
    biases: range(0, units - 1).map((j) => biasesAt + j),
  }));
  const flatten = (nested) => nested.flatMap(({ weights, biases }) => [...weights.flat(), ...biases]);
  const toLayers = (x) =>
    places.map(({ weights, biases }) => ({
      weights: weights.map((unit) => unit.map((at) => x[at])),
      biases: biases.map((at) => x[at]),
    }));
  function toVector(values) {
    const x = setup.problem.newVector();
    for (const [k, at] of flatten(places).entries()) x[at] = values(k);
    return x;
  }
  return {
    ...setup,
    ...{ plan, loss, targets, adversary, grouping, random, toLayers },
    rows: features.map((row) => inputs.map(({ column, centre, factor }) => (row[column] - centre) * factor)),
    draw: (size = 1) => toVector(() => size * (random() - 0.5)),
    fromLayers(nested) {
      const flat = flatten(nested);
      return toVector((k) => flat[k]);
    },
  };
}
