import { BudgetSpent } from "../../budget.ts";
import {
  BlownUp,
  finish,
  type Measurable,
  type Measurement,
  PAUSE,
  type Pause,
  type Work,
} from "../../problems/problem.ts";
import { copyPair, type Pair } from "../../vector.ts";
import type { Schedule } from "../paper/schedule.ts";
import { BestPoint, isClearlyAbove, normBound } from "./best-point.ts";
import { adviceFor, statusOf } from "./ending.ts";
import { History } from "./history.ts";
import { DEFAULT_TOLERANCE, type RunOptions } from "./options.ts";
import { chooseOutput } from "./output.ts";
import type { Progress, Reason, Report, Status } from "./report.ts";
import type { Solver, Steps, Tuner, Verdict } from "./solver.ts";

/** What is to be solved, and by what. */
export interface Plan {
  problem: Measurable<Measurement | Work<Measurement>>;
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
  /** A dearer look at a point whose measurement meets the tolerance. It may revise that measurement's bounds. */
  confirm?(): Work;
  /** A last look at a point that would end the run as converged. It may give another reason. */
  veto?(): Work<Reason | undefined>;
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

/** The one driver: it owns stopping, progress and the point returned. Its steps return a `Reason` to end the run. */
export class Run {
  readonly best: BestPoint;
  iterations = 0;
  /** Where the last `step` paused. Undefined at the end of an iteration. */
  pause: Pause | undefined;
  private readonly history = new History();
  /** The iterate to return, where the schedule names one. */
  private readonly output?: { iteration: number; point: Pair };
  private readonly loop = this.serveRequests();
  private steps: Steps<unknown>;
  private first: Measurement | undefined;
  private ending: Reason | undefined;
  private isLastMeasurement = false;
  private spentAtLastMeasurement = 0;

  constructor(
    private readonly plan: Plan,
    private readonly settings: RunSettings,
  ) {
    const { problem, point, solverMeasures } = plan;
    const { budget, measureCost } = problem;
    this.best = new BestPoint(problem, point);
    const iteration = chooseOutput(settings.schedule ?? {}, plan.solver.drawsLastIterate, settings.seed);
    if (iteration !== undefined) this.output = { iteration, point: problem.newPair() };
    if (!solverMeasures && measureCost <= budget.limit) budget.reserved = measureCost;
    this.steps = this.fromTheStart();
  }

  get status(): Status | undefined {
    return this.ending && statusOf(this.ending);
  }

  get signal(): AbortSignal | undefined {
    return this.settings.signal;
  }

  /** Runs the solver to the end of an iteration or to a pause. Returns whether the run goes on. */
  step(): boolean {
    if (this.ending) return false;
    if (this.signal?.aborted) throw this.signal.reason;
    const next = this.loop.next();
    if (next.done) this.ending = next.value ?? "stopped";
    else this.pause = next.value;
    return !next.done;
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

  private *fromTheStart(): Steps<unknown> {
    const { solver, tuner } = this.plan;
    yield* finish(tuner?.start?.());
    if (solver.start) yield* solver.start();
    this.keepIfOutput();
    return yield* solver.iterate();
  }

  private *serveRequests(): Generator<Pause | undefined, Reason, void> {
    let ending: Reason | undefined;
    while (!ending) {
      try {
        const { done, value: request } = this.steps.next();
        if (done) ending = (request as Reason | undefined) ?? "stalled";
        else if (request.kind === "pause") yield request;
        else if (request.kind === "measure") {
          const passedOver = request.gradient && this.plan.measuresByGradient?.() === false;
          if (!passedOver) ending = yield* this.measure(request.gradient);
          if (!ending) yield PAUSE;
        } else if (++this.iterations === this.settings.schedule?.iterations) ending = "schedule";
        else {
          this.keepIfOutput();
          if (this.isMeasurementDue()) ending = yield* this.measure();
          if (!ending) yield;
        }
      } catch (thrown) {
        ending = endingFor(thrown);
        if (thrown instanceof BlownUp) ending = this.recover();
      }
    }
    const unmeasured = ending === "budget" && !this.best.measurement;
    return ending === "schedule" || unmeasured ? ((yield* this.measureLastPoint(ending)) ?? ending) : ending;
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

  private *measure(gradient?: Pair): Work<Reason | undefined> {
    const measurement = yield* this.takeMeasurement(gradient);
    const finite = Number.isFinite(measurement.gradientNorm);
    const ending = finite ? yield* this.record(measurement) : undefined;
    if (ending) return ending;
    const verdict = this.review(measurement);
    if (verdict === "kept" && finite) yield* finish(this.plan.tuner?.probe?.());
    this.spentAtLastMeasurement = this.plan.problem.budget.spent;
    if (verdict === "kept") return finite ? undefined : "diverged";
    return verdict === "rewound" ? undefined : verdict;
  }

  private *takeMeasurement(gradient?: Pair): Work<Measurement> {
    const { problem, point, confirm } = this.plan;
    problem.budget.reserved = 0;
    const taken = problem.measure(point, gradient);
    const measurement = "next" in taken ? yield* taken : taken;
    if (confirm && this.meetsTolerance(measurement)) yield* confirm();
    return measurement;
  }

  /** If the tuner moves the point back, the solver forgets what it knew. */
  private review(measurement: Measurement): Verdict {
    const { solver, tuner } = this.plan;
    const verdict = tuner?.review(measurement) ?? "kept";
    if (verdict === "rewound") this.steps = solver.iterate();
    return verdict;
  }

  /** After a blow-up. The run ends unless the tuner has found a safer point. */
  private recover(): "diverged" | undefined {
    if (this.review(UNKNOWN) !== "rewound") return "diverged";
    this.keepIfOutput();
    return undefined;
  }

  /** Returns an ending only if it outranks the one that the run already has. */
  private *measureLastPoint(ending: Reason): Work<Reason | undefined> {
    const { point } = this.plan;
    this.isLastMeasurement = true;
    if (this.output && ending === "schedule") {
      if (this.output.iteration < this.iterations) copyPair(this.output.point, point);
      this.best.replace(point);
    }
    try {
      const measurement = yield* this.takeMeasurement();
      if (!Number.isFinite(measurement.gradientNorm)) return this.best.measurement ? undefined : "diverged";
      const recorded = yield* this.record(measurement);
      return recorded === "stopped" ? undefined : recorded;
    } catch (thrown) {
      return endingFor(thrown) === "diverged" ? "diverged" : undefined;
    }
  }

  /** Adds a finite measurement to the history, and ends the run if the point will do or the user says so. */
  private *record(measurement: Measurement): Work<Reason | undefined> {
    const converged = this.meetsTolerance(measurement);
    const veto = converged && this.plan.veto ? yield* this.plan.veto() : undefined;
    const progress = this.progress(measurement);
    this.first ??= measurement;
    this.history.add(progress);
    const isBest = this.plan.isBest?.(measurement) ?? this.best.isBeatenBy(measurement);
    if (converged || isBest) this.best.replace(this.plan.point, measurement);
    const stopAsked = this.settings.onProgress?.({ ...progress }) === false;
    if (converged) return veto ?? "converged";
    return stopAsked ? "stopped" : undefined;
  }

  private meetsTolerance(measurement: Measurement): boolean {
    const { tolerance } = this.settings;
    // A theorem's run goes its whole length, unless the user names a tolerance.
    if (tolerance === undefined && this.output && !this.isLastMeasurement) return false;
    const aboveStart = isClearlyAbove(measurement, this.first ?? measurement, this.plan.problem);
    return (
      normBound(measurement) <= (tolerance ?? this.plan.defaultTolerance ?? DEFAULT_TOLERANCE) &&
      !aboveStart &&
      !measurement.unproven
    );
  }

  private progress({ objective, gradientNorm }: Measurement): Progress {
    const { budget, size, calls: evaluations = budget.spent } = this.plan.problem;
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
