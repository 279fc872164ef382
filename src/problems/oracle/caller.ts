import { Budget } from "../../budget.ts";
import { type SredaError, show } from "../../errors.ts";
import { drawIndex, type Random } from "../../random.ts";
import { copyPair, type Pair, type Vector } from "../../vector.ts";
import { BlownUp, PAUSE, type Work } from "../problem.ts";
import { addScaledPair, clearPair, dot, norm } from "../vector-steps.ts";
import { gradientSource, type MinimaxBatchProblem, type MinimaxProblem, type Oracle } from "./oracle.ts";
import { PairStandIn } from "./stand-in.ts";
import { failure, refusePromise, UserCode } from "./user-code.ts";
import { ValueGradient } from "./value-gradient.ts";

/** A point this far out has blown up, and whatever the oracle would make of it is not the oracle's fault. */
export const FARTHEST = 1e60;
/** The most samples in one call of `addBatchGradient`. A tensor library gains little from more. */
const LARGEST_CALL = 1024;
/** Calls of `addGradient` or `value` between pauses: few enough for a slow oracle, and a pause costs about one call. */
const CALLS_PER_PAUSE = 32;
/** Each retreat shortens a step tenfold or more, so this many in a row show that the length is not the cause. */
const MOST_RETREATS = 8;

/** Which samples a sum takes: `count` drawn ones, or with `first` those of a finite sum at even strides. */
export interface Batch {
  count: number;
  first?: number;
  stride?: number;
}

interface CallerOptions {
  canWait?: boolean;
  /** A batch of this size is the user's own choice, and reaches `addBatchGradient` in one piece. */
  chosenBatch?: number;
  maxCalls?: number;
  newVector?: (length: number) => Vector;
}

/** Sums a user's gradients and values over samples. */
export class Caller<Sample> {
  readonly user: UserCode;
  readonly source: ReturnType<typeof gradientSource>;
  /** Counts the calls of `value`, where it is all that the oracle has. */
  readonly calls?: Budget;
  private readonly differences?: ValueGradient;
  readonly hasValue: boolean;
  /** The first gradient that was not finite, since the last that was. */
  private fault: { error: SredaError; isOverflow: boolean } | undefined;
  private retreatsLeft = 0;
  private readonly sumBefore: Pair;
  private readonly standIns = {
    at: new PairStandIn(),
    before: new PairStandIn(),
    sum: new PairStandIn(),
    sumBefore: new PairStandIn(),
  };

  constructor(
    private readonly oracle: Oracle<Sample>,
    private readonly random: Random,
    private readonly options: CallerOptions = {},
  ) {
    this.user = new UserCode("minimax", options.canWait);
    this.source = gradientSource(oracle);
    if (this.source === "value") {
      this.calls = new Budget(options.maxCalls ?? Infinity);
      this.differences = new ValueGradient(oracle, this.user);
    }
    this.hasValue = typeof oracle.value === "function";
    const { newVector = (length) => new Float64Array(length) } = options;
    this.sumBefore = { x: newVector(oracle.dimX), y: newVector(oracle.dimY) };
  }

  /** out = the sum of ∇F(at), less ∇F(before) if given. Returns the sum of F(at) if `valued`. The caller pays. */
  *sum(at: Pair, before: Pair | undefined, batch: Batch, out: Pair, valued = false): Work<number> {
    const { sumBefore, standIns } = this;
    if (!(squaredLength(at) < FARTHEST * FARTHEST)) throw new BlownUp();
    const sums = [standIns.sum.for(out), standIns.sumBefore.for(sumBefore)] as const;
    const earlier = before && standIns.before.copyOf(before);
    const total = yield* this.accumulate(standIns.at.copyOf(at), earlier, batch, sums, valued);
    copyPair(sums[0], out);
    this.requireFinite(out, at);
    if (before) {
      copyPair(sums[1], sumBefore);
      this.requireFinite(sumBefore, before);
      addScaledPair(out, out, -1, sumBefore);
    }
    this.retreatsLeft = MOST_RETREATS;
    this.fault = undefined;
    return total;
  }

  private *accumulate(
    at: Pair,
    before: Pair | undefined,
    batch: Batch,
    [out, sumBefore]: readonly [Pair, Pair],
    valued: boolean,
  ): Work<number> {
    const { source } = this;
    clearPair(out);
    if (before) clearPair(sumBefore);
    let total = 0;
    for (let done = 0; done < batch.count; ) {
      if (source === "addBatchGradient") {
        const samples = Array.from({ length: this.callSize(batch, done) }, () => this.pick(batch, done++));
        yield* this.addBatch(at, before ? samples.slice() : samples, out);
        if (before) yield* this.addBatch(before, samples, sumBefore);
        for (let t = 0; valued && t < samples.length; t++) {
          total += this.value(at, samples[t]);
          if ((t + 1) % CALLS_PER_PAUSE === 0) yield PAUSE;
        }
      } else if (source === "value") {
        const sample = this.pick(batch, done++);
        total += (yield* this.add(at, sample, out)) as number;
        if (before) yield* this.add(before, sample, sumBefore);
      } else {
        for (const end = Math.min(batch.count, done + CALLS_PER_PAUSE); done < end; done++) {
          const sample = this.pick(batch, done);
          this.addOne(at, sample, out);
          if (before) this.addOne(before, sample, sumBefore);
          if (valued) total += this.value(at, sample);
        }
        if (done < batch.count) yield PAUSE;
      }
    }
    return total;
  }

  /** The mean of F over a finite sum. */
  *meanValue(point: Pair, size: number): Work<number> {
    const at = this.standIns.at.copyOf(point);
    let total = 0;
    for (let i = 0; i < size; i++) {
      total += this.value(at, i as Sample);
      if ((i + 1) % CALLS_PER_PAUSE === 0) yield PAUSE;
    }
    return total / size;
  }

  /** Adds the gradient of one sample, by any kind of oracle. Returns what the oracle did. */
  *add(at: Pair, sample: Sample, sum: Pair): Work<unknown> {
    if (this.differences) return yield* this.differences.add(at, () => this.value(at, sample), sum);
    if (this.source === "addBatchGradient") return yield* this.addBatch(at, [sample], sum);
    const returned = this.addOne(at, sample, sum);
    refusePromise(returned, "addGradient must not be async; addBatchGradient may be");
    return returned;
  }

  draw(random = this.random): Sample {
    const { oracle } = this;
    try {
      return oracle.sample ? oracle.sample(random) : (drawIndex(random, oracle.size as number) as Sample);
    } catch (cause) {
      throw this.user.threw("sample", cause);
    }
  }

  value(at: Pair, sample: Sample): number {
    this.calls?.charge(1);
    let returned: unknown;
    try {
      returned = this.oracle.value?.(at.x, at.y, sample);
    } catch (cause) {
      throw this.user.threw("value", cause);
    }
    if (typeof returned === "number") return returned;
    refusePromise(returned, "value must not be async");
    throw failure(`value returned ${show(returned)} ${this.user.when()}, not a number`);
  }

  /** A gradient that is not finite is the oracle's fault, unless a shorter step cures it. */
  requireFinite(sum: Pair, at: Pair): void {
    if (Number.isFinite(squaredLength(sum))) return;
    for (const [name, entries] of Object.entries({ gradX: sum.x, gradY: sum.y })) {
      const index = entries.findIndex((entry) => !Number.isFinite(entry));
      if (index < 0) continue;
      const place = `‖x‖ = ${norm(at.x).toPrecision(3)} and ‖y‖ = ${norm(at.y).toPrecision(3)}`;
      const wrote = this.differences
        ? "value is not finite"
        : `${this.source} wrote ${entries[index]} to ${name}[${index}]`;
      const error = failure(`${wrote} ${this.user.when()}, where ${place}`);
      this.fault ??= { error, isOverflow: !entries.some(Number.isNaN) };
      if (this.retreatsLeft-- <= 0) throw this.fault.error;
    }
    throw new BlownUp();
  }

  /** For when the run cannot retreat. An overflow is then a run that has diverged, but a NaN is the oracle's. */
  raiseFault(): void {
    if (this.fault && !this.fault.isOverflow) throw this.fault.error;
  }

  private pick({ first, stride = 1 }: Batch, index: number): Sample {
    return first === undefined ? this.draw() : ((first + index * stride) as Sample);
  }

  /** A library that compiles for each shape meets few of them: batches that vary are cut into powers of 4. */
  private callSize({ count, first }: Batch, done: number): number {
    if (count === this.options.chosenBatch) return count;
    const left = Math.min(count - done, LARGEST_CALL);
    if (first !== undefined) return left;
    let size = 1;
    while (4 * size <= left) size *= 4;
    return size;
  }

  private addOne(at: Pair, sample: Sample, sum: Pair): unknown {
    const oracle = this.oracle as MinimaxProblem<Sample>;
    try {
      return oracle.addGradient(at.x, at.y, sample, sum.x, sum.y);
    } catch (cause) {
      throw this.user.threw("addGradient", cause, oracle.sample ? "" : ` on sample ${sample}`);
    }
  }

  private addBatch(at: Pair, samples: Sample[], sum: Pair): Work<unknown> {
    const oracle = this.oracle as MinimaxBatchProblem<Sample>;
    return this.user.await("addBatchGradient", () =>
      oracle.addBatchGradient(at.x, at.y, samples, sum.x, sum.y),
    );
  }
}

function squaredLength({ x, y }: Pair): number {
  return dot(x, x) + dot(y, y);
}
