import { dualAdversary } from "../adversaries/dual.ts";
import { centredTargets, type LossFitting, type LossFunction } from "./loss.ts";
import { squaredFitting } from "./squared.ts";

/**
 * AUC's square loss as a minimax problem in one dual variable α (Ying, Wen and Lyu 2016), with their two class
 * centres folded into the intercept. With targets t = ±½, errors e = z − t and the classes weighted alike,
 *
 *     f = mean(e²/2 + α·t·e) − α²/8,
 *
 * and at the best α and intercept this is a quarter of the mean of (1 − z₊ + z₋)² over all pairs.
 */
export const auc: LossFunction = { labels: "pairs", givesProbabilities: false };

export const aucFitting: LossFitting = {
  forKernel: (targets) => squaredFitting.forKernel(centredTargets(targets, 1), 0),
  defaultRobustness: () => 0,
  adversary: dualAdversary,
};
