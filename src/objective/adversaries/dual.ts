import type { Arena } from "../../wasm/arena.ts";
import type { RowValues } from "../../wasm/row-values.ts";
import { Threshold } from "../../wasm/threshold.ts";
import { Vectors } from "../../wasm/vectors.ts";
import type { Adversary, AdversaryKind } from "../adversary.ts";

/** The curvature of the term α²/8. */
const CONCAVITY = 1 / 4;

/** The dual variable α of losses/auc.ts. */
export const dualAdversary: AdversaryKind<RowValues> = {
  // Holding α, unlike holding a threshold, bounds Φ from below, and the periods would overshoot in turn.
  hasExactMaximizer: false,
  hasAscent: true,
  create: createDualAdversary,
};

function createDualAdversary(
  arena: Arena,
  { losses, weights, ratios, targets, slopes }: RowValues,
): Adversary {
  const vectors = new Vectors(arena);
  const threshold = new Threshold(arena, 0);
  const weightedTargets = arena.floats(losses.length);
  const meanTargetTimesError = () => vectors.dot(weightedTargets, slopes) / losses.length;
  vectors.multiply(weightedTargets, weights, targets);
  ratios.fill(1);
  let dual = 0;
  return {
    get dual() {
      return dual;
    },
    weighting: { kind: "Dual", threshold },
    maximize() {
      dual = meanTargetTimesError() / CONCAVITY;
      return threshold.chiSquareValue(losses, ratios, weights) + (CONCAVITY * dual * dual) / 2;
    },
    differentiate: () => ({ coefficient: 1 / CONCAVITY, dual: 1 }),
    createAscent: () => ({
      dimension: 1,
      concavity: CONCAVITY,
      start() {},
      copyMaximizer: (y) => void y.fill(dual),
      adopt(y) {
        dual = y[0];
      },
      lossGradient: (u) => void u.fill(meanTargetTimesError()),
      addOwnGradient: (y, sign, u) => vectors.addScaled(u, u, -sign * CONCAVITY, y),
      step: (y, stepSize, u) => vectors.addScaled(y, y, stepSize, u),
    }),
  };
}
