/** Made by a problem, and only good for that problem: it may be a view of Wasm memory. */
export type Vector = Float64Array;

/** A point (x, y), or a gradient (v, u) in the paper's letters. */
export interface Pair {
  readonly x: Vector;
  readonly y: Vector;
}

export interface Measurement {
  /** Φ(x), or NaN where the problem has no way to tell. */
  objective: number;
  /** What `tolerance` is compared with. */
  gradientNorm: number;
  /** How far `gradientNorm` may fall short of ‖∇Φ‖. Absent where it is that norm exactly. */
  margin?: number;
  /** The part of `margin` that is sampling error. */
  noise?: number;
  /** How many samples it rests on, where that varies. */
  samples?: number;
}

/** As a batch size: every sample of a finite sum, once. */
export const ALL = Infinity;

/** Thrown in place of work that the budget cannot pay for. The driver catches it. */
export class BudgetSpent {}

/** Thrown by a problem that finds the iterates running away. The driver takes it for a failed measurement. */
export class BlownUp {}

/** The one count of evaluations. A problem charges it before each piece of work. */
export class Budget {
  spent = 0;
  /** Held back for a measurement that the driver still owes. */
  reserved = 0;

  constructor(readonly limit: number) {}

  require(evaluations: number): void {
    if (!(this.spent + evaluations <= this.limit - this.reserved)) throw new BudgetSpent();
  }

  charge(evaluations: number): void {
    this.require(evaluations);
    this.spent += evaluations;
  }
}

export interface VectorOperations {
  dot(a: Vector, b: Vector): number;
  /** out = a + scale·b. `out` may be either of them. */
  addScaled(out: Vector, a: Vector, scale: number, b: Vector): void;
}

/** min_x max_y f(x, y), as a solver sees it. The problem draws its own samples, with replacement. */
export interface Problem {
  /** The number of samples; Infinity for an expectation. */
  readonly size: number;
  readonly budget: Budget;
  readonly vectors: VectorOperations;
  /** Zeroed. Solvers take theirs when they are made, never in a loop, and at most 12 in all. */
  newPair(): Pair;
  /** out = the mean of ∇F(at) over a fresh batch. Costs `batch`. */
  gradient(at: Pair, batch: number, out: Pair): void;
  /** The SARAH step: estimate += the mean of ∇F(at) − ∇F(before) over one fresh batch. Costs 2·`batch`. */
  update(at: Pair, before: Pair, batch: number, estimate: Pair): void;
  /** x −= step·v, in the problem's own metric if it has one. */
  descend(x: Vector, step: number, v: Vector): void;
  /** y = Π(y + step·u). */
  ascend(y: Vector, step: number, u: Vector): void;
  /** `fresh` is a large-batch gradient just taken at this point, which may spare the problem a pass. */
  measure(at: Pair, fresh?: Pair): Measurement;
  /** What `measure` costs without `fresh`, so that the driver can space its checks. */
  readonly measureCost: number;
  /** Offered where the best y has a closed form, row by row. */
  readonly exact?: ExactResponse;
}

/** `gradient` and `update` with y at its best for x, so that y is never stored. */
export interface ExactResponse {
  /** v = ∇Φ(x), by a full pass that also fixes the threshold which later updates hold. */
  gradient(x: Vector, v: Vector): void;
  update(x: Vector, before: Vector, batch: number, v: Vector): void;
}

export function copyPair(from: Pair, to: Pair): void {
  to.x.set(from.x);
  to.y.set(from.y);
}
