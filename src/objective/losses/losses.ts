import { lookUp } from "../descriptor.ts";
import { auc } from "./auc.ts";
import { logistic } from "./logistic.ts";
import type { LossFunction } from "./loss.ts";
import { squared } from "./squared.ts";

export const losses = { logistic, squared, auc };

export type Loss = keyof typeof losses;

export const DEFAULT_LOSS = "logistic";

export function lossOf(loss: Loss = DEFAULT_LOSS): LossFunction {
  return lookUp(losses, loss, "loss");
}
