// Dense scores on WebAssembly, for the models of a program that has it anyway because it fits.
import { addScores } from "../../model/products.ts";
import { tiledScores } from "../../wasm/scores.ts";

/** The kernel first copies the weights, which takes as long as several rows do in JavaScript. */
const LEAST_ROWS = 16;
/** A tile is four outputs wide, so one output would not repay the copy of the rows. */
const LEAST_OUTPUTS = 3;

export const scoringKernel: typeof addScores = (scores, dense, multiplier) => {
  if (dense.rows >= LEAST_ROWS && multiplier.intercepts.length >= LEAST_OUTPUTS) {
    try {
      return tiledScores(scores, dense, multiplier);
    } catch {
      // The host has no memory to give, and a model must predict all the same.
    }
  }
  addScores(scores, dense, multiplier);
};
