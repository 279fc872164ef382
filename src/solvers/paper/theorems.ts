// The parameter choices of the paper's two theorems, with the misprints that docs/paper/algorithms.md lists corrected.
import { type Check, count, fields, nonNegative, positive } from "../../checks.ts";
import { SredaError } from "../../errors.ts";
import type { Schedule } from "./schedule.ts";

interface Constants {
  /** ε */
  epsilon: number;
  /** ℓ, the mean-square Lipschitz constant of ∇F. */
  smoothness: number;
  /** μ */
  concavity: number;
  /** Δ_f */
  gap: number;
  /** ‖G(x0, y0)‖, or a bound on it, which sets K0. Default √(2ℓΔ_f). */
  startGradient?: number;
}

export interface Theorem1Constants extends Constants {
  /** σ, the root mean square error of one sample's gradient. */
  sigma: number;
}

export interface Theorem2Constants extends Constants {
  /** n */
  size: number;
}

/** η_k is min(stepX, maxMove/‖v_k‖). `evaluations` is the mean over the draws of s_k. */
export type TheoremSchedule = Pick<
  Required<Schedule>,
  | "largeBatch"
  | "smallBatch"
  | "period"
  | "innerSteps"
  | "iterations"
  | "stepX"
  | "maxMove"
  | "stepY"
  | "startRounds"
  | "startSteps"
  | "startBatch"
  | "backoff"
  | "output"
  | "evaluations"
>;

/** Theorem 1: Algorithm 3 on an expectation, started by PiSARAH. */
export function theorem1(constants: Theorem1Constants): TheoremSchedule {
  const kappa = conditionOf(constants, "theorem1", { sigma: nonNegative });
  const { epsilon, sigma } = constants;
  const noiseOverZeta = square((sigma * kappa) / epsilon);
  const period = ceiling(1 / epsilon);
  return complete(constants, Infinity, {
    largeBatch: ceiling((2250 / 19) * noiseOverZeta),
    smallBatch: ceiling((3687 / 76) * kappa * period),
    period,
    startBatch: ceiling(34 * noiseOverZeta),
  });
}

/** Theorem 2: Algorithm 5 on a finite sum, started by PSARAH. */
export function theorem2(constants: Theorem2Constants): TheoremSchedule {
  const kappa = conditionOf(constants, "theorem2", { size: count });
  const { size } = constants;
  const manySamples = size >= ceiling(kappa * kappa);
  const period = manySamples ? ceiling(Math.sqrt(size) / kappa) : 1;
  const smallBatch = manySamples ? ceiling((3687 / 76) * kappa * period) : 1;
  return complete(constants, size, { largeBatch: Infinity, smallBatch, period, startBatch: Infinity });
}

function conditionOf(constants: Constants, name: string, own: Record<string, Check>): number {
  const required = { epsilon: positive, smoothness: positive, concavity: positive, gap: positive, ...own };
  fields({ ...required, startGradient: nonNegative }, Object.keys(required))(constants, name);
  const { smoothness, concavity } = constants;
  if (concavity > smoothness) {
    throw new SredaError(
      "INVALID_OPTION",
      `${name}.concavity ${concavity} cannot exceed smoothness ${smoothness}`,
    );
  }
  return smoothness / concavity;
}

/** What both theorems share. */
function complete(
  constants: Constants,
  size: number,
  batches: Pick<Schedule, "largeBatch" | "smallBatch" | "period" | "startBatch">,
): TheoremSchedule {
  const { epsilon, smoothness, concavity, gap, startGradient = Math.sqrt(2 * smoothness * gap) } = constants;
  const kappa = smoothness / concavity;
  const iterations = ceiling((100 * kappa * smoothness * gap) / (9 * epsilon * epsilon));
  const innerSteps = ceiling(1024 * kappa);
  const startSteps = ceiling(256 * kappa);
  // PiSARAH's noise takes half of ζ = (ε/κ)².
  const startRounds = halvings((size === Infinity ? 2 : 1) * square((startGradient * kappa) / epsilon));
  const evaluations =
    startRounds * (Math.min(size, batches.startBatch) + startSteps - 1) +
    Math.ceil(iterations / batches.period) * Math.min(size, batches.largeBatch) +
    iterations * batches.smallBatch * (innerSteps + 3);
  if (!Number.isFinite(evaluations)) {
    throw new SredaError("TOO_LARGE", "the theorem's counts overflow for these constants: raise epsilon");
  }
  return {
    ...batches,
    innerSteps,
    iterations,
    stepX: 1 / (10 * kappa * smoothness),
    maxMove: epsilon / (5 * kappa * smoothness),
    stepY: 1 / (8 * smoothness),
    startRounds,
    startSteps,
    backoff: false,
    output: "uniform",
    evaluations,
  };
}

function square(value: number): number {
  return value * value;
}

/** ⌈value⌉, at least 1, forgiving the rounding that puts 34·(2/0.1)² a hair above 13600. */
function ceiling(value: number): number {
  const nearest = Math.round(value);
  return Math.max(1, Math.abs(value - nearest) <= 8 * Number.EPSILON * value ? nearest : Math.ceil(value));
}

/** ⌈log₂ ratio⌉, at least 0. */
function halvings(ratio: number): number {
  if (ratio === Infinity) return ratio;
  let rounds = 0;
  for (let left = ratio; ceiling(left) > 1; left /= 2) rounds++;
  return rounds;
}
