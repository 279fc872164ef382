// SREDA's steps on a network: their sizes, their momentum, and what happens when Φ rises.
import { withDefaults } from "../../checks.ts";
import type { NetworkPredictor } from "../../predictors/network/predictor.ts";
import type { Measurement } from "../../problems/problem.ts";
import type { RobustProblem } from "../../problems/robust/problem.ts";
import type { Vector } from "../../vector.ts";
import { baseSchedule, type Schedule } from "../paper/schedule.ts";

// These were chosen by trial on the data sets of docs/networks.md.

/** A period samples this share of the rows. Longer ones let the recursive estimate drift. */
const ROWS_PER_PERIOD = 1 / 3;
const BATCH = 192;
/** Small data gets smaller batches, down to this, so that a period still has several steps. */
const LEAST_BATCH = 16;
const LEAST_PERIOD = 4;
const FIRST_STEP = 0.05;
const MOMENTUM = 0.7;
/** The ratio of actual to predicted fall in Φ that the step aims for, and the most it changes by in a period. */
const TARGET_RATIO = 0.7;
const MAX_GROWTH = 1.6;
const TOLERATED_RISE = 0.1;
/** Training may take this many times as long as the refreshes of the preconditioner. */
const WORK_PER_REFRESH = 4;
/** The share of Φ that rounding in f32 may move it by. */
export const SINGLE_ROUNDING = 1e-7;

export interface SavedSteps {
  x: Vector;
  step: number;
}

export class NetworkSteps {
  readonly schedule: Schedule;
  /** Whether the last period's step was about right, so that its fall in Φ is all that a period can bring. */
  isSettled = false;
  /** Whether any step has been taken since the last measurement. */
  hasMoved = false;
  private readonly accepted: Vector;
  private readonly direction: Vector;
  private readonly velocity: Vector;
  private acceptedObjective = Infinity;
  /** The fall in Φ that the period's steps would bring if their gradients were exact. */
  private promised = 0;
  /** vᵀM⁻¹v at the start of the period. */
  private opening = 0;
  private nextRefresh = 0;

  constructor(
    private readonly problem: RobustProblem,
    private readonly predictor: NetworkPredictor,
    private readonly x: Vector,
    private readonly given: Partial<Schedule> = {},
  ) {
    const { size, breakEvenBatch } = problem;
    const rows = size * ROWS_PER_PERIOD;
    // A step also sweeps x and applies the preconditioner, and its rows should cost as much.
    const worthwhile = Math.max(BATCH, breakEvenBatch, (size * predictor.preconditioner.solveCost) / 2);
    const smallBatch =
      given.smallBatch ?? Math.ceil(Math.max(LEAST_BATCH, Math.min(worthwhile, rows / LEAST_PERIOD)));
    const period = Math.max(LEAST_PERIOD, Math.ceil(rows / smallBatch));
    const own = { smallBatch, period, stepX: FIRST_STEP, stepY: 0, momentum: MOMENTUM };
    this.schedule = withDefaults<Schedule>({ ...baseSchedule, ...own }, given);
    this.accepted = problem.newVector();
    this.direction = problem.newVector();
    this.velocity = problem.newVector();
  }

  /**
   * A preconditioned step with momentum. It is normalised as in the paper, here so that no step is longer than the
   * first of its period: a recursive estimate that starts to run away then does so slowly.
   */
  descend(x: Vector, step: number, v: Vector, maxMove = Infinity): void {
    const { direction, velocity } = this;
    const { vectors } = this.problem;
    const { momentum } = this.schedule;
    this.predictor.preconditioner.apply(v, direction);
    const squaredNorm = vectors.dot(v, direction);
    if (!this.hasMoved) this.opening = squaredNorm;
    this.hasMoved = true;
    let length = step * (squaredNorm > this.opening ? Math.sqrt(this.opening / squaredNorm) : 1);
    if (maxMove < Infinity) length = Math.min(length, maxMove / Math.sqrt(vectors.dot(direction, direction)));
    vectors.scale(velocity, momentum);
    vectors.addScaled(velocity, velocity, length * (1 - momentum), direction);
    this.promised += vectors.dot(v, velocity);
    vectors.addScaled(x, x, -1, velocity);
  }

  /** Whether to go on from the point. A slight rise in Φ is sampling noise, which a shorter step will take back. */
  tolerates({ objective, gradientNorm }: Measurement): boolean {
    const limit = this.schedule.backoff ? this.acceptedObjective * (1 + TOLERATED_RISE) : Infinity;
    return objective <= limit && gradientNorm < Infinity;
  }

  /** Whether the solver must measure anew before it steps. */
  get isRestarting(): boolean {
    return this.acceptedObjective === Infinity;
  }

  /** Keeps the point, and adapts the step to how much of the predicted fall came true. */
  accept({ objective }: Measurement): void {
    const { schedule, promised } = this;
    if (!schedule.backoff) this.isSettled = true;
    else if (this.hasMoved) {
      const ratio = (this.acceptedObjective - objective) / promised;
      const growth = promised > 0 ? Math.sqrt((1 - TARGET_RATIO) / Math.max(0, 1 - ratio)) : 0;
      const step = schedule.stepX * Math.max(1 / MAX_GROWTH, Math.min(MAX_GROWTH, growth));
      // Under the exact curvature, the longest stable step with this momentum would be about 11.
      const ceiling = this.given.stepX ?? 10;
      const isLost = Math.abs(promised) <= SINGLE_ROUNDING * objective;
      this.isSettled = isLost || (growth > 1 / MAX_GROWTH && (growth < MAX_GROWTH || step >= ceiling));
      schedule.stepX = Math.min(ceiling, step);
    }
    this.acceptedObjective = objective;
    this.accepted.set(this.x);
    this.promised = 0;
    this.hasMoved = false;
  }

  /** Readies a period from the point just measured. */
  prepare(): void {
    const { budget, size, parts } = this.problem;
    const { sampler, preconditioner } = this.predictor;
    sampler.update();
    if (budget.spent < this.nextRefresh) return;
    parts.adversary.differentiate();
    preconditioner.refresh();
    this.nextRefresh = budget.spent + WORK_PER_REFRESH * preconditioner.formCost * size;
  }

  /** The point and its step, to come back to. */
  save(): SavedSteps {
    return { x: this.x.slice(), step: this.schedule.stepX };
  }

  /** Goes back to a saved point; by default to the last that was kept, with half the step. */
  rewind({ x, step }: SavedSteps = { x: this.accepted, step: this.schedule.stepX / 2 }): void {
    this.x.set(x);
    this.schedule.stepX = step;
    this.velocity.fill(0);
    this.restart();
  }

  /** The objective has changed, so the next measurement is kept whatever it shows. */
  restart(): void {
    this.acceptedObjective = Infinity;
    this.promised = this.nextRefresh = 0;
    this.hasMoved = false;
  }
}
