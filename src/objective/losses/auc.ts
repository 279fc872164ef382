import type { Arena } from "../../wasm/arena.ts";
import type { RowValues } from "../../wasm/row-values.ts";
import { Threshold } from "../../wasm/threshold.ts";
import { Vectors } from "../../wasm/vectors.ts";
import type { Adversary } from "../adversary.ts";
import { centredTargets, type LossFunction } from "./loss.ts";

/** The curvature of the term α²/8 below. */
const CONCAVITY = 1 / 4;

/**
 * AUC's square loss as a minimax problem in one dual variable α (Ying, Wen and Lyu 2016), with their two class
 * centres folded into the intercept. With targets t = ±½, errors e = z − t and the classes weighted alike,
 *
 *     f = mean(e²/2 + α·t·e) − α²/8,
 *
 * and at the best α and intercept this is a quarter of the mean of (1 − z₊ + z₋)² over all pairs.
 */
export const auc: LossFunction = {
  labels: "pairs",
  givesProbabilities: false,
  forKernel: (targets) => ({ kernel: "Squared", targets: centredTargets(targets, 1) }),
  defaultRobustness: () => 0,
  // Holding α, unlike holding a threshold, bounds Φ from below, and the periods would overshoot in turn.
  adversary: { hasExactMaximizer: false, hasAscent: true, create: createDualAdversary },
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
    sampledResponse: { kind: "Dual", threshold },
    respond() {
      dual = meanTargetTimesError() / CONCAVITY;
      return threshold.chiSquareValue(losses, ratios, weights) + (CONCAVITY * dual * dual) / 2;
    },
    differentiate: () => ({ coefficient: 1 / CONCAVITY, dual: 1 }),
    createAscent: () => ({
      dimension: 1,
      concavity: CONCAVITY,
      start() {},
      copyResponse: (y) => void y.fill(dual),
      adopt(y) {
        dual = y[0];
      },
      lossGradient: (u) => void u.fill(meanTargetTimesError()),
      addOwnGradient: (y, sign, u) => vectors.addScaled(u, u, -sign * CONCAVITY, y),
      step: (y, stepSize, u) => vectors.addScaled(y, y, stepSize, u),
    }),
  };
}
