// Temperature scaling (Guo, Pleiss, Sun and Weinberger, "On calibration of modern neural networks", 2017).
import type { Data, Label } from "../data/dataset.ts";
import { counted } from "../data/table/table.ts";
import { classLosses } from "../objective/losses/logistic.ts";
import { checksumOf, type Layer } from "./layer.ts";
import { checkModel, checkProbabilities, Model } from "./model.ts";
import { type ScoredRows, scoredRows } from "./scored-rows.ts";

const MAX_FACTOR = 2 ** 20;
/** The factor is rounded to these, so that it does not show how a host computes `Math.exp`. */
const DIGITS = 4;

/**
 * The slope of the log loss in the factor on the scores, which only rises. `doubt` is the share of each label that
 * is spread over the other classes.
 */
function slopeOf(gaps: Float64Array, { targets, knownWeights }: ScoredRows, doubt: number) {
  const classes = gaps.length / targets.length;
  return (factor: number) => {
    let slope = 0;
    for (let i = 0; i < targets.length; i++) {
      if (knownWeights[i] === 0) continue;
      let odds = 0;
      let expected = 0;
      let all = 0;
      for (let k = i * classes; k < (i + 1) * classes; k++) {
        const odd = Math.exp(-factor * gaps[k]);
        odds += odd;
        expected += odd * gaps[k];
        all += gaps[k];
      }
      const own = gaps[i * classes + targets[i]];
      slope +=
        knownWeights[i] * ((1 - doubt) * own + (doubt * (all - own)) / (classes - 1) - expected / odds);
    }
    return slope;
  };
}

/** Rows × classes: how far each class's score lies below the row's highest. */
function scoreGaps({ scores, targets }: ScoredRows): Float64Array {
  const gaps = classLosses(scores, scores.length / targets.length);
  const classes = gaps.length / targets.length;
  for (let start = 0; start < gaps.length; start += classes) {
    const row = gaps.subarray(start, start + classes);
    const least = Math.min(...row);
    for (let k = 0; k < classes; k++) row[k] -= least;
  }
  return gaps;
}

/** By bisection of its logarithm. Where the loss is flat, the scores stay as they are. */
function bestFactor(slope: (factor: number) => number, least: number): number {
  const atOne = slope(1);
  if (atOne === 0) return 1;
  let [low, high] = atOne < 0 ? [1, MAX_FACTOR] : [least, 1];
  while (high > low * 1.00001) {
    const middle = Math.sqrt(low * high);
    if (slope(middle) < 0) low = middle;
    else high = middle;
  }
  return Number(low.toPrecision(DIGITS));
}

/** A compact model has its steps scaled, and so is not rounded again. */
function scaledOutput(model: Model, factor: number): Layer {
  const scale = (value: number) => factor * value;
  const intercepts = model.intercepts.map(scale);
  if (!model.rounded) return { intercepts, weights: model.weights.map(scale) };
  const rounded = { ...model.rounded, steps: model.rounded.steps.map(scale) };
  return { intercepts, rounded: { ...rounded, checksum: checksumOf(rounded) } } as Layer;
}

/**
 * A model with the same predictions and better probabilities: its scores are this one's, times the one factor that
 * gives these rows the least log loss. They should be labelled rows that the fit did not see.
 */
export function calibrate<L extends Label>(model: Model<L>, data: Data): Model<L> {
  checkModel(model, "the first argument of calibrate");
  checkProbabilities(model);
  const scored = scoredRows(model, data);
  const { targets, knownWeights } = scored;
  const gaps = scoreGaps(scored);
  const rows = knownWeights.filter((weight) => weight > 0).length;
  const { length: classes } = model.classes;
  // With no row wrong the loss falls for ever. Laplace's rule then says how often the next would be, as in Platt's
  // scaling; and such rows are no reason to be less sure.
  const allRight = targets.every((target, i) => knownWeights[i] === 0 || gaps[i * classes + target] === 0);
  const least = allRight ? 1 : 1 / MAX_FACTOR;
  const factor = bestFactor(slopeOf(gaps, scored, allRight ? 1 / (rows + 2) : 0), least);

  const remark = allRight
    ? " None was classified wrongly, so more rows would give a surer factor."
    : factor < 2 * least
      ? " The model did no better than chance on them, so its probabilities are now even."
      : "";
  const note = `Calibrated on ${counted(rows, "row")}: multiplied the scores by ${factor}.${remark}`;
  const report = { ...model.report, notes: [...model.report.notes, note] };
  return new Model<L>({ ...model, ...scaledOutput(model, factor), report });
}
