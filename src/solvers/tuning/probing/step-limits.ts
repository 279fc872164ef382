import { norm } from "../../../problems/plain-vectors.ts";
import type { Both, MeasureSettings, ProbedProblem } from "../../../problems/probed.ts";
import { ALL } from "../../../problems/problem.ts";
import type { Random } from "../../../random.ts";
import type { Pair } from "../../../vector.ts";
import { type Curvature, flatCurvature, Prober, RESOLUTION } from "./curvature.ts";
import { clamp, stepNoise } from "./sizes.ts";

const PLAYERS = ["x", "y"] as const;
/** Steps, as shares of 1/curvature. */
const SHARE = { x: 0.8, y: 0.9 };
/** A round of probes may lengthen a step, or forget a finding, by this factor. */
const GROWTH = 2;
/** A step goes at most this many times as far as the probes have looked. */
const TRUST = 4;
/** The first probes know no scale, so they start tiny and look this much further each round. */
const FIRST_GROWTH = 50;
const FIRST_ROUNDS = 5;
const LEAST_BATCH = 13;
/** The least probe batch, as a share of the large batch. */
const BATCH_SHARE = 1 / 40;

/** The longest steps that exact gradients would bear, kept up to date by probing. */
export class StepLimits {
  readonly steps: Both = { x: 1, y: 1 };
  curvature = flatCurvature();
  private readonly prober: Prober;
  private leastBatch = LEAST_BATCH;

  constructor(
    private readonly problem: ProbedProblem,
    private readonly point: Pair,
    private readonly measuring: MeasureSettings,
    random: Random,
  ) {
    this.prober = new Prober(problem, point, random);
  }

  start(): void {
    const { problem, point, steps } = this;
    const reach = { x: RESOLUTION * (norm(point.x) || 1), y: RESOLUTION * (norm(point.y) || 1) };
    problem.survey(point, this.batch());
    const { mean } = problem.slope;
    const squared = { x: problem.slope.squared.x, y: norm(mean.y) * norm(mean.y) };
    this.measuring.mappingStep = reach.y / norm(mean.y) < Infinity ? reach.y / norm(mean.y) : 1;
    for (let round = 0; round < FIRST_ROUNDS; round++) {
      this.curvature = this.prober.probe(mean, reach, this.batch());
      this.limit(squared, reach, Infinity);
      for (const player of PLAYERS) {
        const stride = steps[player] * Math.sqrt(squared[player]);
        const untested = stride === 0 || stride >= reach[player];
        if (untested)
          reach[player] = Math.min(FIRST_GROWTH * reach[player], this.wished(player, squared) || Infinity);
      }
    }
  }

  /** Probes about as far as a step now goes. Returns whether the limits changed much. */
  refresh(gradient: Pair, squared: Both, other?: Pair): boolean {
    const { point, steps, curvature: old } = this;
    const before = { ...steps };
    const stride = (player: keyof Both) =>
      Math.max(steps[player] * Math.sqrt(squared[player]), RESOLUTION * norm(point[player])) || RESOLUTION;
    const reach = { x: stride("x"), y: stride("y") };
    const found = this.prober.probe(gradient, reach, this.batch(), other);
    this.curvature = remember(found, old);
    this.limit(squared, reach, GROWTH);
    return PLAYERS.some((player) => Math.abs(steps[player] - before[player]) > before[player] / 2);
  }

  /** After a failure that the probes did not foresee, they look at more samples. */
  widen(): void {
    this.leastBatch = Math.min(2 * this.leastBatch, Math.max(LEAST_BATCH, this.problem.measureCost));
  }

  private batch(): number {
    const { measureCost, size } = this.problem;
    // Noise inflates a probe's reading, so a probe needs more samples than a step does.
    const telling = clamp(
      4 * stepNoise(this.curvature, this.steps),
      BATCH_SHARE * measureCost,
      measureCost / 4,
    );
    const batch = Math.ceil(Math.max(this.leastBatch, telling));
    return batch > size / 2 ? ALL : batch;
  }

  private stiffness(player: keyof Both): number {
    const { stiffness, coupling } = this.curvature;
    return stiffness[player] + (player === "x" ? coupling : 0);
  }

  /** How far a step would go if only the curvature held it back. */
  private wished(player: keyof Both, squared: Both): number {
    return Math.sqrt(squared[player]) / this.stiffness(player);
  }

  private limit(squared: Both, reach: Both, growth: number): void {
    const { steps } = this;
    for (const player of PLAYERS) {
      const trusted = (TRUST * reach[player]) / Math.sqrt(squared[player]);
      const step = Math.min(SHARE[player] / this.stiffness(player), trusted);
      if (step > 0 && step < Infinity) steps[player] = Math.min(step, growth * steps[player]);
    }
    this.measuring.mappingStep = steps.y;
    this.measuring.crossSensitivity = this.curvature.leverage;
  }
}

/** What few samples or one stretch of the path show fades slowly, since the next probes may miss it. */
function remember(found: Curvature, old: Curvature): Curvature {
  const fade = (now: number, before: number) => Math.max(now, before / GROWTH);
  const noise = {
    xx: fade(found.noise.xx, old.noise.xx),
    xy: fade(found.noise.xy, old.noise.xy),
    yy: fade(found.noise.yy, old.noise.yy),
  };
  return { ...found, noise, lag: fade(found.lag, old.lag), leverage: fade(found.leverage, old.leverage) };
}
