import { lookUp } from "../descriptor.ts";
import { auc, aucFitting } from "./auc.ts";
import { logistic, logisticFitting } from "./logistic.ts";
import type { LossFitting, LossFunction } from "./loss.ts";
import { squared, squaredFitting } from "./squared.ts";

export const losses = { logistic, squared, auc };

const fittings: Record<Loss, LossFitting> = {
  logistic: logisticFitting,
  squared: squaredFitting,
  auc: aucFitting,
};

export type Loss = keyof typeof losses;

export const DEFAULT_LOSS = "logistic";

export function lossOf(loss: Loss = DEFAULT_LOSS): LossFunction {
  return lookUp(losses, loss, "loss");
}

export function lossFittingOf(loss: Loss = DEFAULT_LOSS): LossFitting {
  return lookUp(fittings, loss, "loss");
}
