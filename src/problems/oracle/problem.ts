import type { Budget } from "../../budget.ts";
import type { Random } from "../../random.ts";
import { copyPair, type Pair, type Vector } from "../../vector.ts";
import { vectorMaker } from "../../wasm/long-vectors.ts";
import { ALL, type Measurement, type Problem, type Work } from "../problem.ts";
import { addScaled, addScaledPair, type Both, dot, norm } from "../vector-steps.ts";
import { Caller } from "./caller.ts";
import { Conditioning } from "./conditioning.ts";
import { Constraints } from "./constraints.ts";
import { MIN_SAMPLES, OracleMeasurement } from "./measurement.ts";
import type { Oracle } from "./oracle.ts";
import { roundToGroups, Sampler } from "./sampler.ts";
import { Snapshot } from "./snapshot.ts";

/** A measurement that cannot yet tell grows to at most this many times its batch, which halves its noise. */
const MAX_GROWTH = 4;

/** What measuring needs from the schedule. A tuner revises it, and the problem only reads it. */
export interface Measuring {
  /** The steps of the gradient mapping. */
  steps(): Both;
  /** For an expectation, the batch that a measurement starts from. */
  batch(): number;
}

export interface OracleSettings {
  budget: Budget;
  random: Random;
  tolerance: number;
  measuring?: Measuring;
  /** Whether the run goes its whole length, so that nothing is spent on proving convergence along the way. */
  fixedLength?: boolean;
  /** −1 has y minimise the oracle's function. */
  sign?: 1 | -1;
  /** Whether the driver can wait for a promise. */
  canWait?: boolean;
  /** The small batch, if the user chose it. */
  chosenBatch?: number;
  /** The most calls of `value`, for an oracle that has no gradient. */
  maxCalls?: number;
}

/** A user's oracle, adapted to the operations that the solvers use. Its pairs are not limited in number. */
export class OracleProblem<Sample = unknown> implements Problem<Work<Measurement>> {
  readonly size: number;
  readonly tolerance: number;
  readonly budget: Budget;
  readonly vectors = { dot, addScaled };
  readonly caller: Caller<Sample>;
  readonly constraints: Constraints;
  readonly sampler: Sampler<Sample>;
  /** What the last measurement found. */
  readonly snapshot: Snapshot;
  latest: OracleMeasurement;
  readonly conditioning: Conditioning;
  /** False once `value` has contradicted the gradient. */
  trustsValue = true;
  readonly newVector: (length: number) => Vector;
  private readonly measuring: Measuring;
  private readonly scratch: Pair;

  constructor(
    private readonly oracle: Oracle<Sample>,
    private readonly settings: OracleSettings,
  ) {
    const { dimX, dimY, size = Infinity } = oracle;
    const { budget, random, sign = 1 } = settings;
    this.size = size;
    this.tolerance = settings.tolerance;
    this.budget = budget;
    this.measuring = settings.measuring ?? { steps: () => ({ x: 1, y: 1 }), batch: () => MIN_SAMPLES };
    const newVector = vectorMaker(Math.max(dimX, dimY));
    this.newVector = newVector;
    this.caller = new Caller(oracle, random, { ...settings, newVector });
    this.constraints = new Constraints(oracle, this.caller.user, this.measuring.steps, newVector);
    this.sampler = new Sampler(this.caller, budget, { dimX, dimY, size, sign }, newVector);
    this.snapshot = new Snapshot(this.sampler, this.constraints, this.caller.hasValue, newVector);
    this.conditioning = new Conditioning(this.constraints.has.y, size === Infinity);
    this.latest = new OracleMeasurement(this.snapshot, NaN, this);
    this.scratch = this.newPair();
  }

  get calls(): number | undefined {
    return this.caller.calls?.spent;
  }

  get measureCost(): number {
    return this.size < Infinity ? this.size : this.measuring.batch();
  }

  newPair(): Pair {
    return { x: this.newVector(this.oracle.dimX), y: this.newVector(this.oracle.dimY) };
  }

  gradient(at: Pair, batch: number, out: Pair): Work {
    // An expectation's large batch may be passed to `measure`, which needs its noise.
    const isLarge = this.size === Infinity && batch === this.measureCost;
    return isLarge ? this.takeSnapshot(at, batch, out) : this.sampler.mean(at, undefined, batch, out);
  }

  *update(at: Pair, before: Pair, batch: number, estimate: Pair): Work {
    yield* this.sampler.mean(at, before, batch, this.scratch);
    addScaledPair(estimate, estimate, 1, this.scratch);
  }

  descend(x: Vector, step: number, v: Vector, maxMove = Infinity): void {
    addScaled(x, x, maxMove === Infinity ? -step : -Math.min(step, maxMove / norm(v)), v);
    this.constraints.project("x", x);
  }

  ascend(y: Vector, step: number, u: Vector): void {
    addScaled(y, y, step, u);
    this.constraints.project("y", y);
  }

  /** For a finite sum, `fresh` must be a full gradient. */
  *measure(at: Pair, fresh?: Pair): Work<Measurement> {
    const { snapshot, size } = this;
    if (!fresh) yield* snapshot.take(at, size < Infinity ? ALL : this.measureCost);
    else if (size < Infinity) snapshot.adopt(at, fresh, size);
    this.latest =
      size < Infinity
        ? new OracleMeasurement(snapshot, yield* this.sampler.value(at), this)
        : yield* this.decide(at, fresh);
    return this.latest;
  }

  /** Adds samples to an expectation's measurement while that may settle whether it is within tolerance. */
  private *decide(at: Pair, fresh?: Pair): Work<OracleMeasurement> {
    const { budget, snapshot } = this;
    const { tolerance, fixedLength } = this.settings;
    const most = fresh && fixedLength ? 0 : MAX_GROWTH * snapshot.count;
    for (;;) {
      const measurement = new OracleMeasurement(
        snapshot,
        this.caller.hasValue ? snapshot.values.mean[0] : NaN,
        this,
      );
      const { gradientNorm, margin, noise } = measurement;
      const isUndecided = gradientNorm <= tolerance && gradientNorm + margin > tolerance;
      const lacksOnlySamples = most > 0 && snapshot.count < MIN_SAMPLES && gradientNorm + noise <= tolerance;
      const isWithinReach =
        snapshot.count < most && noise * noise <= (MAX_GROWTH * tolerance * tolerance) / 2;
      const more = roundToGroups(snapshot.count);
      const goesOn =
        isUndecided && (lacksOnlySamples || isWithinReach) && more <= budget.limit - budget.spent;
      if (!goesOn) return measurement;
      yield* snapshot.extend(at, more);
    }
  }

  distrustValue(): void {
    this.trustsValue = false;
  }

  private *takeSnapshot(at: Pair, batch: number, out: Pair): Work {
    yield* this.snapshot.take(at, batch);
    copyPair(this.snapshot.mean, out);
  }
}
