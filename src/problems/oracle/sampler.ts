import type { Budget } from "../../budget.ts";
import { copyPair, type Pair, type Vector } from "../../vector.ts";
import { ALL, type Work } from "../problem.ts";
import { addScaledPair, isSamePair, scale, zeroPair } from "../vector-steps.ts";
import type { Caller } from "./caller.ts";

/** A batch is summed in this many groups, whose spread gives its noise. A prime, since data often has a period. */
export const GROUPS = 13;

/** The batch that reaches `addBatchGradient` in the fewest sizes: 1, 2 or 3 times a power of 4, at least `least`. */
export function roundBatch(least: number): number {
  let unit = 1;
  while (3 * unit < least) unit *= 4;
  return unit * Math.max(1, Math.ceil(least / unit));
}

/** The same for a batch that is taken in groups. */
export function roundToGroups(least: number): number {
  return GROUPS * roundBatch(least / GROUPS);
}

/** Means of the oracle's gradients, charged to the budget. It never takes a finite sum twice in a row at one point. */
export class Sampler<Sample> {
  /** Where `inGroups` puts each group's mean. */
  readonly group: Pair;
  private readonly exact: { at: Pair; gradient: Pair };
  private readonly valued: { at: Pair; value: number };

  /** A `sign` of −1 has y minimise the oracle's function. */
  constructor(
    private readonly caller: Caller<Sample>,
    private readonly budget: Budget,
    private readonly shape: { dimX: number; dimY: number; size: number; sign: number },
    newVector: (length: number) => Vector,
  ) {
    const finite = shape.size < Infinity;
    const newPair = (needed: boolean) =>
      needed ? { x: newVector(shape.dimX), y: newVector(shape.dimY) } : zeroPair(0, 1);
    this.group = newPair(true);
    this.exact = { at: newPair(finite), gradient: newPair(finite) };
    this.valued = { at: newPair(finite && caller.hasValue), value: NaN };
    this.exact.at.y[0] = this.valued.at.y[0] = NaN;
  }

  /** out = the mean of ∇F(at), less ∇F(before) if given. */
  *mean(at: Pair, before: Pair | undefined, batch: number, out: Pair): Work {
    if (batch !== ALL) {
      this.budget.charge(before ? 2 * batch : batch);
      yield* this.caller.sum(at, before, { count: batch }, out);
      this.divide(out, batch);
    } else if (before) {
      copyPair(yield* this.wholeSum(before), out);
      addScaledPair(out, yield* this.wholeSum(at), -1, out);
    } else copyPair(yield* this.wholeSum(at), out);
  }

  /** The same in groups. `take` gets each one's size, and its mean of F if `valued`. */
  *inGroups(
    at: Pair,
    before: Pair | undefined,
    batch: number,
    take: (size: number, value: number) => void,
    valued = false,
  ): Work {
    const total = batch === ALL ? this.shape.size : batch;
    const points = before ? 2 : 1;
    this.budget.require(points * total);
    const stride = Math.min(GROUPS, total);
    for (let first = 0; first < stride; first++) {
      const count = Math.ceil((total - first) / stride);
      this.budget.charge(points * count);
      const samples = batch === ALL ? { count, first, stride } : { count };
      const value = yield* this.caller.sum(at, before, samples, this.group, valued);
      this.divide(this.group, count);
      take(count, value / count);
    }
  }

  /** f at a point of a finite sum, or NaN without `value`. */
  *value(at: Pair): Work<number> {
    const { caller, valued } = this;
    if (caller.hasValue && !isSamePair(valued.at, at)) {
      valued.value = yield* caller.meanValue(at, this.shape.size);
      copyPair(at, valued.at);
    }
    return valued.value;
  }

  private *wholeSum(at: Pair): Work<Pair> {
    const { exact, shape } = this;
    if (isSamePair(exact.at, at)) return exact.gradient;
    exact.at.y[0] = NaN;
    this.budget.charge(shape.size);
    yield* this.caller.sum(at, undefined, { count: shape.size, first: 0 }, exact.gradient);
    this.divide(exact.gradient, shape.size);
    copyPair(at, exact.at);
    return exact.gradient;
  }

  private divide(sum: Pair, count: number): void {
    scale(sum.x, 1 / count);
    scale(sum.y, this.shape.sign / count);
  }
}
