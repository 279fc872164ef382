// Coordinate descent on a quadratic model of the losses, plus the penalty, as in glmnet (Friedman, Hastie and
// Tibshirani 2010). It takes one output at a time. Per-row arrays are padded with rows of no weight.
import { entryValue, Matrix } from "../linear/matrix";
import { Rows } from "../linear/rows";
import { sparseMargins } from "../linear/sparse";
import { addTo, atInt, both, get, getInt, getPair, laneSum, mulAdd, put, putPair } from "../math/lanes";
import { addProduct } from "../math/vectors";
import { secondDerivative } from "../objective/losses";
import { softThreshold } from "./proximal";

/** A column that the intercept explains keeps this share of its curvature, which is above the rounding of the rest. */
const LEAST_CURVATURE = 1e-12;
/** Stands in for a curvature of 0. */
const TINY = 1e-150;

@unmanaged
export class Descent {
  rows: Rows;
  /** The transpose, in CSR. */
  columns: Matrix;
  /** For each row: the change in its ratio, and at least that change's derivative in the row's own loss. */
  pulls: usize;
  bounds: usize;
  /** For each row, in the output at hand: its probability, and the model's derivatives in its score. */
  chances: usize;
  residuals: usize;
  curvatures: usize;
  /** The residuals before a sweep, and after it the moves of the scores. */
  moves: usize;
  /** For each weight in the working set: its column, the model's linear term, and sums down the column. */
  list: usize;
  linear: usize;
  totals: usize;
  diagonal: usize;
  /** The sums of `residuals` and `curvatures`, and then scratch. */
  sums: usize;
}

/** The model's derivatives in one output's scores, for a step whose z and p·z are `scores` and `means`. */
export function findResiduals(
  descent: Descent,
  output: i32,
  slopes: usize,
  scores: usize,
  means: usize,
): void {
  const rows = descent.rows;
  const count = rows.count;
  const inverse = both(1.0 / count);
  const isSoftmax = rows.outputs > 1;
  let residualSum = both(0);
  let curvatureSum = both(TINY);
  for (let i = 0; i < count; i += 2) {
    const slope = getPair(slopes, i);
    const share = f64x2.mul(getPair(rows.weights, i), inverse);
    const ratio = getPair(rows.ratios, i);
    const bend = secondDerivative(rows.loss, slope);
    const chance = isSoftmax
      ? f64x2.add(slope, v128.and(f64x2.eq(getPair(rows.targets, i), both(output)), both(1)))
      : bend;
    const shift = f64x2.mul(chance, f64x2.sub(getPair(scores, i), getPair(means, i)));
    const residual = f64x2.mul(share, mulAdd(ratio, shift, f64x2.mul(slope, getPair(descent.pulls, i))));
    const outer = f64x2.mul(f64x2.mul(slope, slope), getPair(descent.bounds, i));
    const curvature = f64x2.mul(share, mulAdd(ratio, bend, outer));
    putPair(descent.chances, i, chance);
    putPair(descent.residuals, i, residual);
    putPair(descent.moves, i, residual);
    putPair(descent.curvatures, i, curvature);
    residualSum = f64x2.add(residualSum, residual);
    curvatureSum = f64x2.add(curvatureSum, curvature);
  }
  put(descent.sums, 0, laneSum(residualSum));
  put(descent.sums, 1, laneSum(curvatureSum));
}

/**
 * After `findResiduals`, gives a turn to each weight from `first` up to `last`, which is the intercept. That follows
 * every move to its best, as if the columns were centred. A weight whose diagonal entry is 0 has it measured. The
 * step's z, p·z and s·z are kept up in `scores`, `means` and `along`. Returns Σ curvature·move².
 */
export function sweepOutput(
  descent: Descent,
  slopes: usize,
  scores: usize,
  means: usize,
  along: usize,
  weights: usize,
  first: i32,
  last: i32,
  l1: f64,
  l2: f64,
): f64 {
  const count = descent.rows.count;
  const matrix = descent.rows.matrix;
  const rows = descent.columns.indices;
  const values = descent.columns.values;
  const residuals = descent.residuals;
  const curvatures = descent.curvatures;
  const moves = descent.moves;
  const interceptScale = (matrix.hasIntercept as f64) / get(descent.sums, 1);
  const interceptSlope = get(descent.linear, last) + get(descent.sums, 0);
  let interceptMove = -interceptSlope * interceptScale;
  let moved = -interceptMove * interceptSlope;
  for (let c = first; c < last; c++) {
    const column = getInt(descent.list, c);
    const start = getInt(descent.columns.indptr, column);
    const end = getInt(descent.columns.indptr, column + 1);
    if (get(descent.diagonal, c) == 0) {
      let total = 0.0;
      let squares = 0.0;
      for (let entry = start; entry < end; entry++) {
        const term = entryValue(values, entry) * get(curvatures, getInt(rows, entry));
        total += term;
        squares += entryValue(values, entry) * term;
      }
      put(descent.totals, c, total);
      put(descent.diagonal, c, squares * (1 + LEAST_CURVATURE) - total * interceptScale * total + l2 + TINY);
    }
    const curvature = get(descent.diagonal, c);
    const total = get(descent.totals, c);
    const weight = get(weights, c);
    sparseMargins(descent.columns, atInt(descent.list, c), 1, residuals, descent.sums);
    const slope = get(descent.linear, c) + l2 * weight + get(descent.sums, 0) + total * interceptMove;
    put(weights, c, softThreshold(weight - slope / curvature, l1 / curvature));
    const move = get(weights, c) - weight;
    if (move == 0) continue;
    moved += curvature * move * move;
    interceptMove -= move * total * interceptScale;
    for (let entry = start; entry < end; entry++) {
      const row = getInt(rows, entry);
      addTo(residuals, row, move * entryValue(values, entry) * get(curvatures, row));
    }
  }
  addTo(weights, last, interceptMove);

  // The scores' moves are read back from the residuals. A row with no curvature has no part in the model.
  for (let i = 0; i < count; i += 2) {
    const change = f64x2.sub(getPair(residuals, i), getPair(moves, i));
    const move = f64x2.add(
      both(interceptMove),
      f64x2.div(change, f64x2.add(getPair(curvatures, i), both(TINY))),
    );
    const rise = f64x2.mul(getPair(slopes, i), move);
    putPair(moves, i, move);
    putPair(scores, i, f64x2.add(getPair(scores, i), move));
    putPair(along, i, f64x2.add(getPair(along, i), rise));
    putPair(descent.pulls, i, mulAdd(getPair(descent.bounds, i), rise, getPair(descent.pulls, i)));
  }
  if (matrix.stride > 1) addProduct(means, descent.chances, moves, count);
  return moved;
}
