import { type Check, callback, expecting, isObject, nonNegative } from "../checks.ts";
import { BudgetSpent, copyPair, type Measurement, type Pair, type Problem } from "../problems/problem.ts";
import type { Seed } from "../random.ts";
import type { Progress, Report, Status } from "./report.ts";
import type { Checkpoint, Solver, Tuner } from "./solver.ts";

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
  seed: /* @__PURE__ */ expecting(
    "a number or a string",
    (seed) => Number.isFinite(seed) || typeof seed === "string",
  ),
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

/** Differences in Φ below this share of it are rounding. */
export const ROUNDING = 1e-13;
/** Where a solver offers no checkpoints, the driver's own take at most one part in this many of the work. */
const WORK_PER_CHECK = 5;

class Finished {
  constructor(readonly status: Status) {}
}

/** Φ decides where it is known, since a run that blows up can end where the gradient is flat. */
function isBetter(a: Measurement, b: Measurement): boolean {
  const clearGap = Math.abs(a.objective - b.objective) > ROUNDING * Math.abs(b.objective);
  return clearGap ? a.objective < b.objective : a.gradientNorm < b.gradientNorm;
}

/** The one driver: it owns the budget, stopping, progress and the best point. */
export class Run {
  readonly best: Pair;
  status: Status | undefined;
  iterations = 0;
  private readonly solver: Solver;
  private readonly history: Progress[] = [];
  private bestMeasurement: Measurement | undefined;
  private started = false;
  private stalled = false;
  private spentAtCheck = 0;

  constructor(
    private readonly plan: Plan,
    private readonly options: RunOptions,
  ) {
    this.best = plan.problem.newPair();
    copyPair(plan.point, this.best);
    this.solver = plan.createSolver((fresh) => this.checkpoint(fresh));
  }

  /** One iteration. Returns whether the run goes on. */
  step(): boolean {
    if (this.status) return false;
    if (this.options.signal?.aborted) throw this.options.signal.reason;
    try {
      this.advance();
    } catch (ending) {
      if (ending instanceof Finished) this.status = ending.status;
      else if (ending instanceof BudgetSpent) this.status = "budget";
      else throw ending;
    }
    return !this.status;
  }

  report(): Report {
    const { objective = NaN, gradientNorm = NaN } = this.bestMeasurement ?? {};
    const { iteration: iterations, ...counts } = this.progress({ objective, gradientNorm });
    const status = this.status ?? "stopped";
    const report = { status, method: this.solver.name, ...counts, iterations, history: [...this.history] };
    return status === "converged" ? report : { ...report, advice: this.advice(status) };
  }

  private advance(): void {
    const { problem, tuner } = this.plan;
    if (!this.started) {
      this.started = true;
      tuner?.start?.();
      this.solver.start?.();
    }
    this.stalled = !this.solver.step();
    if (this.stalled) throw new Finished("budget");
    this.iterations++;
    const { spent, limit } = problem.budget;
    const unchecked = (spent - this.spentAtCheck) / problem.measureCost;
    // Near the end of the budget, work that is never measured would be lost.
    const lastChance = unchecked >= 1 && limit - spent < 2 * problem.measureCost;
    if ((unchecked >= WORK_PER_CHECK || lastChance) && !this.checkpoint()) this.solver.reset?.();
  }

  private checkpoint(fresh?: Pair): boolean {
    const { problem, point, tuner } = this.plan;
    const { tolerance = 1e-4, onProgress } = this.options;
    const progress = this.progress(problem.measure(point, fresh));
    this.spentAtCheck = problem.budget.spent;
    const finite = Number.isFinite(progress.gradientNorm);
    if (finite) {
      const start = this.history[0] ?? progress;
      const aboveStart = progress.objective > start.objective + ROUNDING * Math.abs(start.objective);
      const converged = progress.gradientNorm <= tolerance && !aboveStart;
      this.history.push(progress);
      if (converged || !this.bestMeasurement || isBetter(progress, this.bestMeasurement)) {
        this.bestMeasurement = progress;
        copyPair(point, this.best);
      }
      const stop = onProgress?.({ ...progress }) === false;
      if (converged || stop) throw new Finished(converged ? "converged" : "stopped");
    }
    const kept = tuner?.review(progress, fresh) ?? true;
    if (kept && !finite) throw new Finished("diverged");
    return kept;
  }

  private progress({ objective, gradientNorm }: Measurement): Progress {
    const { problem, startedAt } = this.plan;
    const evaluations = problem.budget.spent;
    const seconds = (performance.now() - startedAt) / 1000;
    const epochs = evaluations / problem.size;
    return { objective, gradientNorm, iteration: this.iterations, evaluations, epochs, seconds };
  }

  private advice(status: Status): string {
    if (status === "stopped") return "Stopped early: start another run from this result to go on.";
    if (status === "diverged") return "The run blew up: try a smaller schedule.stepX and schedule.stepY.";
    if (this.stalled) return "Rounding error stops further progress: loosen tolerance, or rescale the data.";
    return `The budget ran out: raise ${this.plan.budgetOption}, or loosen tolerance.`;
  }
}
