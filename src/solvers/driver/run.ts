import { type Check, callback, expecting, isObject, nonNegative, seedCheck } from "../../checks.ts";
import { SredaError } from "../../errors.ts";
import {
  BlownUp,
  BudgetSpent,
  copyPair,
  type Measurement,
  type Pair,
  type Problem,
} from "../../problems/problem.ts";
import { createRandom, drawIndex, type Seed } from "../../random.ts";
import type { Schedule } from "../schedule.ts";
import type { Checkpoint, Solver, Tuner } from "../solver.ts";
import { History } from "./history.ts";
import type { Progress, Report, Status } from "./report.ts";

export interface RunOptions {
  /** The gradient norm to reach. Default 1e-4. */
  tolerance?: number;
  seed?: Seed;
  signal?: AbortSignal;
  /** Called at each measurement. Return false to stop with the best point so far. */
  onProgress?: (progress: Progress) => unknown;
}

export const runOptionChecks: Record<keyof RunOptions, Check> = {
  tolerance: nonNegative,
  seed: seedCheck,
  signal: /* @__PURE__ */ expecting("an AbortSignal", (signal) => isObject(signal) && "aborted" in signal),
  onProgress: callback,
};

export interface Plan {
  problem: Problem;
  /** The start, which the solver moves in place. */
  point: Pair;
  createSolver(checkpoint: Checkpoint): Solver;
  tuner?: Tuner;
  /** The option that sets the budget, for the report's advice. */
  budgetOption: string;
  /** When set-up began, by `performance.now()`. */
  startedAt: number;
}

/** Where a solver offers no checkpoints, the driver's own take at most one part in this many of the work. */
const WORK_PER_CHECK = 5;

export const DEFAULT_TOLERANCE = 1e-4;

/** The share of Φ that rounding may move it by, in a short sum. */
export const ROUNDING = 1e-13;

/** Differences in Φ below this are rounding, which grows with the number of terms in its sum. */
export function noiseIn(objective: number, { size }: Problem): number {
  return (ROUNDING + (size * Number.EPSILON) / 8) * Math.abs(objective);
}

type Ending = Status | "stalled" | "iterations";

class Finished {
  constructor(readonly ending: Ending) {}
}

/** Φ decides where it is known, since a run that blows up can end where the gradient is flat. */
function isBetter(a: Measurement, b: Measurement, problem: Problem): boolean {
  const clearGap = Math.abs(a.objective - b.objective) > noiseIn(b.objective, problem);
  return clearGap
    ? a.objective < b.objective
    : a.gradientNorm + (a.margin ?? 0) < b.gradientNorm + (b.margin ?? 0);
}

/** The one driver: it owns the budget, stopping, progress and the point returned. */
export class Run {
  readonly best: Pair;
  bestMeasurement: Measurement | undefined;
  iterations = 0;
  private readonly solver: Solver;
  private readonly history = new History();
  private readonly lastIteration: number;
  /** The iterate to return, where the schedule names one. */
  private readonly drawn?: { iteration: number; point: Pair };
  private ending: Ending | undefined;
  private started = false;
  private spentAtCheck = 0;

  constructor(
    private readonly plan: Plan,
    private readonly options: RunOptions & { schedule?: Partial<Schedule> },
  ) {
    const { problem, point } = plan;
    this.best = problem.newPair();
    copyPair(point, this.best);
    this.lastIteration = options.schedule?.iterations ?? Infinity;
    const output = options.schedule?.output ?? "best";
    if (output !== "best") {
      const last = this.lastIteration;
      if (last === Infinity) {
        throw new SredaError(
          "INVALID_OPTION",
          `schedule.output "${output}" needs a finite schedule.iterations`,
        );
      }
      const iteration =
        output === "last" ? last : drawIndex(createRandom(`output ${options.seed ?? 0}`), last);
      this.drawn = { iteration, point: problem.newPair() };
    }
    if (problem.measureCost <= problem.budget.limit) problem.budget.reserved = problem.measureCost;
    this.solver = plan.createSolver((fresh) => this.checkpoint(fresh));
  }

  get status(): Status | undefined {
    return this.ending === "stalled" || this.ending === "iterations" ? "budget" : this.ending;
  }

  /** One iteration, or part of a long one. Returns whether the run goes on. */
  step(): boolean {
    if (this.ending) return false;
    if (this.options.signal?.aborted) throw this.options.signal.reason;
    this.ending = this.attempt(this.advance);
    if (this.ending === "iterations" || (this.ending === "budget" && !this.bestMeasurement)) {
      const last = this.attempt(this.measureLast);
      if (last === "converged" || last === "diverged") this.ending = last;
    }
    return !this.ending;
  }

  report(): Report {
    const { objective = NaN, gradientNorm = NaN } = this.bestMeasurement ?? {};
    const { iteration: iterations, ...counts } = this.progress({ objective, gradientNorm });
    const status = this.status ?? "stopped";
    const report = { status, method: this.solver.name, ...counts, iterations, history: this.history.list() };
    return status === "converged" ? report : { ...report, advice: this.advice() };
  }

  private attempt(work: (this: Run) => void): Ending | undefined {
    try {
      work.call(this);
    } catch (thrown) {
      if (thrown instanceof Finished) return thrown.ending;
      if (thrown instanceof BudgetSpent) return "budget";
      if (!(thrown instanceof BlownUp)) throw thrown;
      return work === this.advance ? this.attempt(this.retreat) : "diverged";
    }
  }

  private advance(): void {
    const { problem, point, tuner } = this.plan;
    const { solver, drawn } = this;
    if (!this.started) {
      this.started = true;
      tuner?.start?.();
      solver.start?.();
    }
    if (drawn?.iteration === this.iterations && !solver.midway) copyPair(point, drawn.point);
    if (!solver.step()) throw new Finished("stalled");
    if (solver.midway) return;
    if (++this.iterations === this.lastIteration) throw new Finished("iterations");
    if (drawn) return;
    const { spent, limit } = problem.budget;
    const unchecked = (spent - this.spentAtCheck) / problem.measureCost;
    // Near the end of the budget, work that is never measured would be lost.
    const lastChance = unchecked >= 1 && limit - spent < 2 * problem.measureCost;
    if ((unchecked >= WORK_PER_CHECK || lastChance) && !this.checkpoint()) solver.reset?.();
  }

  private retreat(): void {
    const kept = this.plan.tuner?.review({ objective: NaN, gradientNorm: NaN }) ?? true;
    if (kept) throw new Finished("diverged");
    this.solver.reset?.();
  }

  private measureLast(): void {
    const { problem, point } = this.plan;
    if (this.drawn && this.ending === "iterations") {
      if (this.drawn.iteration < this.iterations) copyPair(this.drawn.point, point);
      copyPair(point, this.best);
      this.bestMeasurement = undefined;
    }
    problem.budget.reserved = 0;
    if (!this.record(problem.measure(point)) && !this.bestMeasurement) throw new Finished("diverged");
  }

  private checkpoint(fresh?: Pair): boolean {
    const { problem, point, tuner } = this.plan;
    problem.budget.reserved = 0;
    const measurement = problem.measure(point, fresh);
    const finite = this.record(measurement);
    const kept = tuner?.review(measurement, fresh) ?? true;
    this.spentAtCheck = problem.budget.spent;
    if (kept && !finite) throw new Finished("diverged");
    return kept;
  }

  /** Ends the run if the point will do. Returns whether the measurement was finite. */
  private record(measurement: Measurement): boolean {
    if (!Number.isFinite(measurement.gradientNorm)) return false;
    // A theorem's run goes its whole length, unless the user names a tolerance.
    const { tolerance = this.drawn && !this.ending ? -1 : DEFAULT_TOLERANCE, onProgress } = this.options;
    const { problem, point } = this.plan;
    const progress = this.progress(measurement);
    const start = this.history.first ?? progress;
    const aboveStart = progress.objective > start.objective + noiseIn(start.objective, problem);
    const converged = progress.gradientNorm + (measurement.margin ?? 0) <= tolerance && !aboveStart;
    this.history.add(progress);
    if (converged || !this.bestMeasurement || isBetter(measurement, this.bestMeasurement, problem)) {
      this.bestMeasurement = measurement;
      copyPair(point, this.best);
    }
    const stop = onProgress?.({ ...progress }) === false;
    if (converged || stop) throw new Finished(converged ? "converged" : "stopped");
    return true;
  }

  private progress({ objective, gradientNorm }: Measurement): Progress {
    const { problem, startedAt } = this.plan;
    const evaluations = problem.budget.spent;
    const seconds = (performance.now() - startedAt) / 1000;
    const epochs = evaluations / problem.size;
    return { objective, gradientNorm, iteration: this.iterations, evaluations, epochs, seconds };
  }

  private advice(): string {
    const { budgetOption } = this.plan;
    switch (this.ending) {
      case "diverged":
        return "The run blew up: try a smaller schedule.stepX and schedule.stepY.";
      case "stalled":
        return "Rounding error stops further progress: loosen tolerance, or rescale the data.";
      case "iterations":
        return "The schedule ran to its end: raise schedule.iterations, or loosen tolerance.";
      case "budget":
        return this.bestMeasurement
          ? `The budget ran out: raise ${budgetOption}, or loosen tolerance.`
          : `The budget ran out before the point could be measured: raise ${budgetOption}.`;
      default:
        return "Stopped early: start another run from this result to go on.";
    }
  }
}
