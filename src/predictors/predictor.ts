import type { Budget } from "../budget.ts";
import type { Random } from "../random.ts";
import type { Pair, Vector } from "../vector.ts";
import type { Batch } from "../wasm/batch.ts";
import type { CheckedMatrix } from "../wasm/matrix.ts";
import type { Penalty } from "../wasm/penalty.ts";
import type { KernelLoss, LabelledRows, RowValues } from "../wasm/row-values.ts";
import type { Workspace, WorkspaceSize } from "../wasm/threads/workspace.ts";

/** Scores from parameters x, the rows' losses at those scores, and their gradient. It knows no adversary. */
export interface Predictor {
  readonly rows: RowValues;
  /** Whether a convex loss of its scores is convex in x. */
  readonly convex: boolean;
  /** The batch whose rows cost as much as one sweep over x does. */
  readonly breakEvenBatch: number;
  /** What each entry of ∇Φ is multiplied by in the reported norm; absent for all ones. */
  readonly normScales?: Vector;
  readonly preconditioner: Preconditioner;
  /** Absent if it offers no Hessian products. Newton's method needs them. */
  readonly curvature?: Curvature;
  /** Stores every row's loss and slopes at x. */
  evaluate(x: Vector): void;
  /** out = the mean of weight·(ratio·∇loss + dual·target·∇score): at x, in one sweep with `evaluate`, or else at the last. */
  gradient(out: Vector, ratios: Vector, dual: number, x?: Vector): void;
  /** estimate += scale·Σ [∇F(at) − ∇F(before)] over the batch's rows, in the terms that depend on the data. */
  addSampled(batch: Batch, scale: number, at: Pair, before: Pair | undefined, estimate: Pair): void;
  /** Draws a row for a batch, where rows are not drawn uniformly. `addSampled` makes up for that. */
  drawRow?(random: Random): number;
}

/** The mean of weight·(ratio·∇²loss + sensitivity·∇loss·∇lossᵀ). */
export interface Curvature {
  /** Fixes it, from the rows' values as they stand. */
  store(): void;
  /** Also writes each row's ∇loss·v to `lossDerivatives`, if given. */
  times(v: Vector, out: Vector, lossDerivatives?: Vector): void;
}

/** A positive definite M near ∇²Φ. It is the identity until first refreshed. */
export interface Preconditioner {
  /** The work of forming and factoring the Hessian, in Hessian products; Infinity if it is too large to hold. */
  readonly formCost: number;
  /** The work of one `apply` once formed, in Hessian products. */
  readonly solveCost: number;
  /** M⁻¹ under an L1 penalty, whose proximal step needs it to be diagonal. Absent if the model takes no such penalty. */
  readonly diagonal?: Vector;
  /**
   * Takes M from the formed Hessian, or else from its diagonal. `damping` adds that many rows' worth of
   * curvature to each column, so that one sampled row cannot throw a rare column far.
   */
  refresh(formed: boolean, damping: number): void;
  /** Has later Hessians formed from more of the rows. */
  enlargeSample(): void;
  /** out = M⁻¹·v. */
  apply(v: Vector, out: Vector): void;
}

/** What a predictor learns from. */
export interface TrainingRows extends LabelledRows {
  matrix: CheckedMatrix;
  loss: KernelLoss;
  /** Scores for each row. */
  outputs: number;
  intercept: boolean;
}

/** A predictor before it has memory. `bytes` and `spareBytes` are its own; the problem adds room for vectors. */
export interface PredictorPlan<Made extends Predictor = Predictor> extends WorkspaceSize {
  rows: number;
  /** The length of x. */
  length: number;
  /** How many of its entries, from the first, the regulariser acts on. */
  penalizedLength: number;
  create(workspace: Workspace, penalty: Penalty, budget: Budget): Made;
}
