// Batches, periods and steps for each method, from what the probes found.

import { ALL } from "../../problems/problem.ts";
import { type Both, clamp } from "../../problems/vector-steps.ts";
import type { Traits } from "../driver/solver.ts";
import type { Schedule } from "../paper/schedule.ts";
import type { Curvature } from "./prober.ts";

export interface Findings {
  /** The longest steps that exact gradients would bear. */
  steps: Both;
  curvature: Curvature;
  size: number;
  /** The large batch, as a count. */
  large: number;
  /** The batch whose noise is as large as the gradient. */
  noiseBatch: number;
  longestPeriod: number;
}

type Sizes = Partial<Schedule> & Pick<Schedule, "stepX" | "stepY">;

/** A period's batches add up to this share of the large one. Each is taken at four points, so the two cost alike. */
const PERIOD_SHARE = 0.4;
/** SGDA's batch is this many times the one whose noise equals the gradient. At 1 it would settle there. */
const SIGNAL = 3;
/** Bounds on inner loops, so that no one iteration is long. Each solve is warm-started, so little is lost. */
const INNER_STEPS = 10;
const START_STEPS = 20;

/** The variance that one sample adds to the next step, relative to this step. */
export function stepNoise({ noise }: Curvature, { x, y }: Both): number {
  return Math.max(x * x * noise.xx, y * y * noise.yy) + x * y * noise.xy;
}

export function sizesFor(traits: Traits, findings: Findings, given: Partial<Schedule>): Sizes {
  if (!traits.movesX) {
    const { period, stepX, stepY } = recursiveSizes(findings, { smallBatch: 1, period: given.startSteps });
    // A round stops at a uniform draw, so on average it takes half of its steps.
    return { stepX, stepY, startSteps: 2 * period };
  }
  if (traits.estimator === "recursive" || given.svrg) return recursiveSizes(findings, given);
  const { steps, curvature } = findings;
  // Minimax-PPA's y has momentum, and climbs a function that x's response has made steeper.
  const stepY = traits.ascent === "accelerated" ? steps.y / 3 : steps.y;
  const ascents = traits.ascent === "loop" ? Math.round(curvature.flatness / stepY) : 1;
  const innerSteps = given.innerSteps ?? clamp(ascents, 1, INNER_STEPS);
  const stepX = slowerThanY(steps.x, stepY * Math.max(1, innerSteps / 2), curvature);
  const sizes = { stepX, stepY, innerSteps, period: INNER_STEPS };
  if (traits.estimator !== "minibatch") return sizes;

  const wanted = Math.ceil(Math.max(1, SIGNAL * stepNoise(curvature, steps), SIGNAL * findings.noiseBatch));
  const share = Math.min(1, (given.smallBatch ?? wanted) / wanted);
  return {
    ...sizes,
    smallBatch: wanted > findings.size / 2 ? ALL : wanted,
    stepX: share * stepX,
    stepY: share * stepY,
  };
}

/** Where f curves down in x by ρ, descent-ascent spirals outwards unless ηρ < λμ. This keeps half of that. */
function slowerThanY(stepX: number, stepY: number, { timeScale }: Curvature): number {
  return timeScale > 0 ? Math.min(stepX, stepY / (2 * timeScale)) : stepX;
}

/** q steps on batches of b gather a squared error of q·stepNoise/b times the squared gradient, which is held to 1. */
function recursiveSizes(findings: Findings, given: Partial<Schedule>): Sizes & { period: number } {
  const { steps, curvature, large, size, longestPeriod } = findings;
  const work = PERIOD_SHARE * large;
  const noise = stepNoise(curvature, steps) * (given.innerSteps ?? 1);
  const fitting = Math.min(Math.sqrt(work / noise), work / (given.smallBatch ?? 1));
  const period = given.period ?? Math.round(clamp(fitting, 1, longestPeriod));
  // Past a hundred times the least batch, a larger one buys nothing.
  const batch = Math.ceil(clamp(Math.min(work / period, 100 * period * noise), Math.max(1, noise), Infinity));
  const smallBatch = given.smallBatch ?? (batch > size / 2 ? ALL : Math.min(batch, large));
  const share = Math.min(1, Math.sqrt(smallBatch / (period * noise)));
  const stepY = share * steps.y;
  const startSteps = Math.floor(
    clamp(1 / (stepY * stepY * curvature.noise.yy), 1, Math.min(START_STEPS, large)),
  );
  return { period, smallBatch, startSteps, stepX: slowerThanY(share * steps.x, stepY, curvature), stepY };
}
