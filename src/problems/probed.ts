import type { Pair, Vector } from "../vector.ts";
import type { Problem } from "./problem.ts";

/** The fewest samples of an expectation that a measurement takes. */
export const LEAST_MEASURE = 104;

/** One number for each player. */
export interface Both {
  x: number;
  y: number;
}

/** A mean over samples, with the variance of one sample, summed over each player's entries. */
export interface Sampled {
  readonly mean: Pair;
  readonly variance: Both;
  readonly count: number;
}

/** The gradient at a measured point. In y, `squared` and `variance` are those of the gradient mapping. */
export interface Slope extends Sampled {
  readonly squared: Both;
}

/** How a problem is measured. Like the schedule, a tuner revises it and the problem only reads it. */
export interface MeasureSettings {
  /** For an expectation, the batch that a measurement starts from. */
  batch: number;
  /** λ of the gradient mapping. */
  mappingStep: number;
  /** How far ∇ₓf moves for each unit of the gradient mapping that y has yet to remove. */
  crossSensitivity: number;
  /** A gradient with blowUp.x·‖v‖² + blowUp.y·‖u‖² above 1 throws `BlownUp`. */
  blowUp: Both;
}

export function firstMeasureSettings(mappingStep = 1): MeasureSettings {
  return { batch: LEAST_MEASURE, mappingStep, crossSensitivity: 0, blowUp: { x: 0, y: 0 } };
}

/** A problem known only by its gradients, so that a tuner must probe it. Its pairs are not limited in number. */
export interface ProbedProblem extends Problem {
  readonly mappingStep: number;
  /** What the last `measure` or `survey` found. */
  readonly slope: Slope;
  survey(at: Pair, batch: number): void;
  /** ∇F(at) − ∇F(before) over one batch. The next call overwrites the result. */
  difference(at: Pair, before: Pair, batch: number): Sampled;
  project(y: Vector): void;
}
