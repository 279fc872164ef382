import type { Budget } from "../budget.ts";
import type { Pair, Vector } from "../vector.ts";

export interface Measurement {
  /** Φ(x), or NaN where the problem has no way to tell. */
  objective: number;
  /** How far `objective` may be from Φ(x), beyond rounding. */
  objectiveError?: number;
  /** What `tolerance` is compared with. */
  gradientNorm: number;
  /** How far `gradientNorm` may fall short of ‖∇Φ‖. Absent where it is that norm exactly. */
  margin?: number;
  /** The part of `margin` that is sampling error. */
  noise?: number;
  /** How many samples it rests on, where that varies. */
  samples?: number;
  /** True while Φ may be far above its minimum, however small the gradient. The run then goes on. */
  unproven?: boolean;
  /** The fall in Φ that the descent steps since the last measurement would have brought with exact gradients. */
  predictedFall?: number;
}

/** As a batch size: every sample of a finite sum, once. */
export const ALL = Infinity;

/** Thrown by a problem that finds the iterates running away. The driver takes it for a failed measurement. */
export class BlownUp {}

/** A place inside long work where the host may do something else. The work goes on once `until` has settled. */
export interface Pause {
  kind: "pause";
  until?: Promise<void>;
}

export const PAUSE: Pause = { kind: "pause" };

/** Work that may pause. Nothing happens until it is run, with `yield*`. */
export type Work<Result = void> = Generator<Pause, Result, void>;

/** A problem on Wasm memory does its work at once. One that calls a user's functions returns it, for `finish`. */
// biome-ignore lint/suspicious/noConfusingVoidType: a method that returns nothing must be assignable.
export type MaybeWork = Work | void;

const NO_PAUSES: readonly Pause[] = [];

export function finish(work: MaybeWork): Iterable<Pause> {
  return work ?? NO_PAUSES;
}

export interface VectorOperations {
  dot(a: Vector, b: Vector): number;
  /** out = a + scale·b. `out` may be either of them. */
  addScaled(out: Vector, a: Vector, scale: number, b: Vector): void;
}

/** min_x max_y f(x, y), as a solver sees it. The problem draws its own samples, with replacement. */
export interface Problem<Measured = Measurement> {
  /** The number of samples; Infinity for an expectation. */
  readonly size: number;
  readonly budget: Budget;
  /** The calls of a user's function, where each gradient takes many. The report counts them in place of the budget's. */
  readonly calls?: number;
  readonly vectors: VectorOperations;
  /** Zeroed. Solvers take theirs when they are made, never in a loop, and at most 12 in all. */
  newPair(): Pair;
  /** out = the mean of ∇F(at) over a fresh batch. Costs `batch`. */
  gradient(at: Pair, batch: number, out: Pair): MaybeWork;
  /** The SARAH step: estimate += the mean of ∇F(at) − ∇F(before) over one fresh batch. Costs 2·`batch`. */
  update(at: Pair, before: Pair, batch: number, estimate: Pair): MaybeWork;
  /** x −= step·v, in the problem's own metric if it has one. A move longer than `maxMove` is cut to that length. */
  descend(x: Vector, step: number, v: Vector, maxMove?: number): void;
  /** y = Π(y + step·u). */
  ascend(y: Vector, step: number, u: Vector): void;
  /** `fresh` is a large-batch gradient just taken at this point, which may spare the problem a pass. */
  measure(at: Pair, fresh?: Pair): Measured;
  /** What `measure` costs without `fresh`, so that the driver can space its checks. */
  readonly measureCost: number;
  /** True where the problem keeps y at its best for x by itself. Pairs then have no y, and y takes no steps. */
  readonly exactMaximizer?: boolean;
}

/** All that the driver needs of a problem. */
export type Measurable<Measured> = Pick<
  Problem<Measured>,
  "size" | "budget" | "calls" | "newPair" | "measure" | "measureCost"
>;
