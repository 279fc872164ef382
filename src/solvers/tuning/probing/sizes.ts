// Batches, periods and steps for each method, from what the probes found.
import type { Both } from "../../../problems/probed.ts";
import { ALL } from "../../../problems/problem.ts";
import type { Schedule } from "../../schedule.ts";
import type { Traits } from "../../solver.ts";
import type { Curvature } from "./curvature.ts";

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

/** The squared error that a period of recursive updates may gather, over the squared gradient that it starts from. */
const DRIFT = 1;
/** With less error than this, a larger batch buys nothing. */
const NEGLIGIBLE_DRIFT = 0.003;
/** A period's batches add up to this share of the large one. Each is evaluated at four points. */
const PERIOD_SHARE = 0.4;
/** SGDA's batch is this many times the one whose noise equals the gradient. At 1 it would settle there. */
const PLAIN_SIGNAL = 3;
/** Where noise leaves a period one step, and less than this share of a full one, the batch is the whole sum. */
const LEAST_SHARE = 0.3;
const MOST_ASCENT_STEPS = 10;
const MOST_START_STEPS = 20;
const SUBPROBLEM_STEPS = 10;

/** NaN, which 0/0 gives where there is neither signal nor noise, counts as the least. */
export function clamp(value: number, least: number, most: number): number {
  return value > least ? Math.max(least, Math.min(most, value)) : least;
}

/** The variance that one sample adds to the next step, relative to this step. */
export function stepNoise({ noise }: Curvature, { x, y }: Both): number {
  return Math.max(x * x * noise.xx, y * y * noise.yy) + x * y * noise.xy;
}

export function sizesFor(traits: Traits, findings: Findings, given: Partial<Schedule>): Sizes {
  const { steps, curvature } = findings;
  if ((traits.estimator === "recursive" && traits.movesX) || given.svrg)
    return recursiveSizes(findings, given);
  if (!traits.movesX) {
    const { period, stepX, stepY } = recursiveSizes(findings, { smallBatch: 1, period: given.startSteps });
    return { stepX, stepY, startSteps: 2 * period };
  }
  // Minimax-PPA's y climbs a function that x's answer has made stiffer, and with momentum.
  const stepY = traits.ascent === "accelerated" ? steps.y / 3 : steps.y;
  const ascents = traits.ascent === "loop" ? Math.round(curvature.flatness / stepY) : 1;
  const innerSteps = given.innerSteps ?? clamp(ascents, 1, MOST_ASCENT_STEPS);
  const stepX = keepBehind(steps.x, stepY * Math.max(1, innerSteps / 2), curvature);
  const sizes = { stepX, stepY, innerSteps, period: SUBPROBLEM_STEPS };
  if (traits.estimator !== "minibatch") return sizes;

  const wanted = Math.ceil(Math.max(1, 4 * stepNoise(curvature, steps), PLAIN_SIGNAL * findings.noiseBatch));
  const share = Math.min(1, (given.smallBatch ?? wanted) / wanted);
  const smallBatch = wanted > findings.size / 2 ? ALL : wanted;
  return { ...sizes, smallBatch, stepX: share * stepX, stepY: share * stepY };
}

/** Where f curves down in x, x spirals outwards unless y moves faster. */
function keepBehind(stepX: number, stepY: number, { lag }: Curvature): number {
  return Math.min(stepX, stepY / (2 * lag));
}

/** A period of q steps on batches of b gathers the error q·stepNoise/b, and costs q·b. */
function recursiveSizes(findings: Findings, given: Partial<Schedule>): Sizes & { period: number } {
  const { steps, curvature, large, size, longestPeriod } = findings;
  const { xx, xy, yy } = curvature.noise;
  const work = PERIOD_SHARE * large;
  // The period suits the quieter player, and the other one takes shorter steps.
  const quieter = Math.min(steps.x * steps.x * xx, steps.y * steps.y * yy) + steps.x * steps.y * xy;
  const fitting = Math.min(Math.sqrt((DRIFT * work) / quieter), work / (given.smallBatch ?? 1));
  const period = given.period ?? Math.round(clamp(fitting, 1, longestPeriod));
  const ample = (period * stepNoise(curvature, steps)) / NEGLIGIBLE_DRIFT;
  let smallBatch = given.smallBatch ?? Math.ceil(clamp(work / period, 1, ample));

  const allowed = (DRIFT * smallBatch) / period;
  let x = Math.min(steps.x, Math.sqrt(allowed / xx));
  let y = Math.min(steps.y, Math.sqrt(allowed / yy / (given.innerSteps ?? 1)));
  const share = Math.min(1, Math.sqrt(allowed / (x * y * xy)));
  x *= share;
  y *= share;
  // A few unlike samples are better taken whole, at five passes a step.
  const hobbled = period === 1 && Math.min(x / steps.x, y / steps.y) < LEAST_SHARE;
  if (hobbled && size < Infinity && !given.smallBatch) {
    smallBatch = ALL;
    ({ x, y } = steps);
  }
  const startSteps = Math.floor(clamp(DRIFT / (y * y * yy), 1, Math.min(MOST_START_STEPS, large)));
  return { period, smallBatch, startSteps, stepX: keepBehind(x, y, curvature), stepY: y };
}
