import { BudgetSpent } from "../../budget.ts";
import { BlownUp, type Measurement, type Problem } from "../../problems/problem.ts";
import { roundingError } from "../../problems/rounding.ts";
import { copyPair, type Pair } from "../../vector.ts";
import type { Schedule } from "../schedule.ts";
import type { Solver, Steps, Tuner, Verdict } from "../solver.ts";
import { BestPoint, normBound } from "./best-point.ts";
import { adviceFor, statusOf } from "./ending.ts";
import { History } from "./history.ts";
import { DEFAULT_TOLERANCE, type RunOptions } from "./options.ts";
import { chooseOutput } from "./output.ts";
import type { Progress, Reason, Report, Status } from "./report.ts";

/** What is to be solved, and by what. */
export interface Plan {
  problem: Problem;
  /** The start, which the solver moves in place. */
  point: Pair;
  solver: Solver;
  tuner?: Tuner;
  /** True if the solver asks for a measurement at each full pass, so that the driver adds none. */
  solverMeasures?: boolean;
  /** Whether a solver's large-batch gradient is good enough to measure by. If not, its request is passed over. */
  measuresByGradient?(): boolean;
  /** Where the user gave no tolerance. */
  defaultTolerance?: number;
  /** Called once for each finite measurement, to choose the point returned in place of the least Φ. */
  isBest?(measurement: Measurement): boolean;
}

export interface RunSettings extends RunOptions {
  schedule?: Partial<Schedule>;
  /** The option that sets the budget, for the report's advice. */
  budgetOption: string;
  /** When set-up began, by `performance.now()`. */
  startedAt: number;
}

/** Between measurements of its own, the driver lets this many times their cost go by, so they add a fifth at most. */
const WORK_PER_MEASUREMENT = 5;

/** The one driver: it owns stopping, progress and the point returned. Its steps return an `Reason` to end the run. */
export class Run {
  readonly best: BestPoint;
  iterations = 0;
  private readonly history = new History();
  /** The iterate to return, where the schedule names one. */
  private readonly output?: { iteration: number; point: Pair };
  private steps: Steps;
  private ending: Reason | undefined;
  private spentAtLastMeasurement = 0;

  constructor(
    private readonly plan: Plan,
    private readonly settings: RunSettings,
  ) {
    const { problem, point, solverMeasures } = plan;
    const { budget, measureCost } = problem;
    this.best = new BestPoint(problem, point);
    const iteration = chooseOutput(settings.schedule ?? {}, settings.seed);
    if (iteration !== undefined) this.output = { iteration, point: problem.newPair() };
    if (!solverMeasures && measureCost <= budget.limit) budget.reserved = measureCost;
    this.steps = this.fromTheStart();
  }

  get status(): Status | undefined {
    return this.ending && statusOf(this.ending);
  }

  /** Runs the solver to its next request, and serves that. Returns whether the run goes on. */
  step(): boolean {
    if (this.ending) return false;
    if (this.settings.signal?.aborted) throw this.settings.signal.reason;
    try {
      this.ending = this.serveNextRequest();
    } catch (thrown) {
      this.ending = endingFor(thrown);
      if (thrown instanceof BlownUp && this.recover()) this.ending = undefined;
    }
    const unmeasured = this.ending === "budget" && !this.best.measurement;
    if (this.ending === "schedule" || unmeasured) this.ending = this.measureLastPoint() ?? this.ending;
    return !this.ending;
  }

  report(): Report {
    const { measurement } = this.best;
    const { iteration: iterations, ...figures } = this.progress(measurement ?? UNKNOWN);
    const ending = this.ending ?? "stopped";
    const advice = adviceFor(ending, this.settings.budgetOption, measurement !== undefined);
    return {
      status: statusOf(ending),
      reason: ending,
      method: this.plan.solver.name,
      ...figures,
      iterations,
      history: this.history.list(),
      ...(advice && { advice }),
    };
  }

  private *fromTheStart(): Steps {
    const { solver, tuner } = this.plan;
    tuner?.start?.();
    if (solver.start) yield* solver.start();
    this.keepIfOutput();
    yield* solver.iterate();
  }

  private serveNextRequest(): Reason | undefined {
    const next = this.steps.next();
    if (next.done) return "stalled";
    const request = next.value;
    if (request.kind === "iteration") return this.endIteration();
    if (request.kind === "pause") return undefined;
    const passedOver = request.gradient && this.plan.measuresByGradient?.() === false;
    return passedOver ? undefined : this.measure(request.gradient);
  }

  private endIteration(): Reason | undefined {
    if (++this.iterations === this.settings.schedule?.iterations) return "schedule";
    this.keepIfOutput();
    return this.isMeasurementDue() ? this.measure() : undefined;
  }

  private keepIfOutput(): void {
    if (this.output?.iteration === this.iterations) copyPair(this.plan.point, this.output.point);
  }

  private isMeasurementDue(): boolean {
    if (this.output || this.plan.solverMeasures) return false;
    const { budget, measureCost } = this.plan.problem;
    const unmeasuredWork = (budget.spent - this.spentAtLastMeasurement) / measureCost;
    // Near the end of the budget, work that is never measured would be lost.
    const lastChance = unmeasuredWork >= 1 && budget.limit - budget.spent < 2 * measureCost;
    return unmeasuredWork >= WORK_PER_MEASUREMENT || lastChance;
  }

  private measure(gradient?: Pair): Reason | undefined {
    const { problem, point } = this.plan;
    problem.budget.reserved = 0;
    const measurement = problem.measure(point, gradient);
    const finite = Number.isFinite(measurement.gradientNorm);
    const ending = finite ? this.record(measurement) : undefined;
    if (ending) return ending;
    const verdict = this.review(measurement);
    this.spentAtLastMeasurement = problem.budget.spent;
    if (verdict === "kept") return finite ? undefined : "diverged";
    return verdict === "rewound" ? undefined : verdict;
  }

  /** If the tuner moves the point back, the solver forgets what it knew. */
  private review(measurement: Measurement): Verdict {
    const { solver, tuner } = this.plan;
    const verdict = tuner?.review(measurement) ?? "kept";
    if (verdict === "rewound") this.steps = solver.iterate();
    return verdict;
  }

  /** After a blow-up. Returns whether the tuner has found a safer point. */
  private recover(): boolean {
    const rewound = this.review(UNKNOWN) === "rewound";
    if (rewound) this.keepIfOutput();
    return rewound;
  }

  /** Returns an ending only if it outranks the one that the run already has. */
  private measureLastPoint(): "converged" | "diverged" | undefined {
    const { problem, point } = this.plan;
    if (this.output && this.ending === "schedule") {
      if (this.output.iteration < this.iterations) copyPair(this.output.point, point);
      this.best.replace(point);
    }
    problem.budget.reserved = 0;
    try {
      const measurement = problem.measure(point);
      if (!Number.isFinite(measurement.gradientNorm)) return this.best.measurement ? undefined : "diverged";
      return this.record(measurement) === "converged" ? "converged" : undefined;
    } catch (thrown) {
      return endingFor(thrown) === "diverged" ? "diverged" : undefined;
    }
  }

  /** Adds a finite measurement to the history, and ends the run if the point will do or the user says so. */
  private record(measurement: Measurement): Reason | undefined {
    const progress = this.progress(measurement);
    const converged = this.meetsTolerance(measurement);
    this.history.add(progress);
    const isBest = this.plan.isBest?.(measurement) ?? this.best.isBeatenBy(measurement);
    if (converged || isBest) this.best.replace(this.plan.point, measurement);
    const stopAsked = this.settings.onProgress?.({ ...progress }) === false;
    if (converged) return "converged";
    return stopAsked ? "stopped" : undefined;
  }

  private meetsTolerance(measurement: Measurement): boolean {
    const { tolerance } = this.settings;
    // A theorem's run goes its whole length, unless the user names a tolerance.
    if (tolerance === undefined && this.output && !this.ending) return false;
    const start = (this.history.first ?? measurement).objective;
    const aboveStart = measurement.objective > start + roundingError(start, this.plan.problem);
    return (
      normBound(measurement) <= (tolerance ?? this.plan.defaultTolerance ?? DEFAULT_TOLERANCE) &&
      !aboveStart &&
      !measurement.unproven
    );
  }

  private progress({ objective, gradientNorm }: Measurement): Progress {
    const { budget, size } = this.plan.problem;
    const evaluations = budget.spent;
    const seconds = (performance.now() - this.settings.startedAt) / 1000;
    return {
      objective,
      gradientNorm,
      iteration: this.iterations,
      evaluations,
      epochs: evaluations / size,
      seconds,
    };
  }
}

const UNKNOWN: Measurement = { objective: NaN, gradientNorm: NaN };

/** The two things that a problem may throw in the middle of a step. Anything else is passed on. */
function endingFor(thrown: unknown): Reason {
  if (thrown instanceof BudgetSpent) return "budget";
  if (thrown instanceof BlownUp) return "diverged";
  throw thrown;
}
