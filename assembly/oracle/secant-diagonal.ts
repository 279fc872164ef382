// The two sweeps of src/solvers/parts/secant-diagonal.ts, which has them in JavaScript too. Tails are as in steps.ts.
import { both, get, getPair, laneSum, mulAdd, put, putPair } from "../math/lanes";

/** All ones in each lane whose entry has moved, and lies before `length`. */
// @inline
function hasMoved(move: usize, j: i32, length: i32): v128 {
  return f64x2.ne(j + 1 < length ? getPair(move, j) : f64x2(get(move, j), 0), both(0));
}

/** Writes three sums over the entries that moved: of the two faded arrays, and of the squares of `change`. */
export function fadeSquares(
  sums: usize,
  squaredMoves: usize,
  squaredChanges: usize,
  move: usize,
  change: usize,
  kept: f64,
  weight: f64,
  length: i32,
): void {
  let ofMoves = both(0);
  let ofChanges = ofMoves;
  let ofNewest = ofMoves;
  for (let j = 0; j < length; j += 2) {
    const moved = hasMoved(move, j, length);
    const squaredMove = f64x2.mul(getPair(move, j), getPair(move, j));
    const squaredChange = f64x2.mul(getPair(change, j), getPair(change, j));
    const moves = mulAdd(both(kept), getPair(squaredMoves, j), f64x2.mul(squaredMove, both(weight)));
    const changes = mulAdd(both(kept), getPair(squaredChanges, j), f64x2.mul(squaredChange, both(weight)));
    putPair(squaredMoves, j, v128.bitselect(moves, getPair(squaredMoves, j), moved));
    putPair(squaredChanges, j, v128.bitselect(changes, getPair(squaredChanges, j), moved));
    ofMoves = f64x2.add(ofMoves, v128.and(moves, moved));
    ofChanges = f64x2.add(ofChanges, v128.and(changes, moved));
    ofNewest = f64x2.add(ofNewest, v128.and(squaredChange, moved));
  }
  put(sums, 0, laneSum(ofMoves));
  put(sums, 1, laneSum(ofChanges));
  put(sums, 2, laneSum(ofNewest));
}

/** Writes `steps`, and two sums over the entries that moved: of move²/step, and of change²·step. */
export function rootRatios(
  sums: usize,
  steps: usize,
  squaredMoves: usize,
  squaredChanges: usize,
  move: usize,
  change: usize,
  priorMove: f64,
  priorChange: f64,
  length: i32,
): void {
  let ofMove = both(0);
  let ofChange = ofMove;
  for (let j = 0; j < length; j += 2) {
    const moved = hasMoved(move, j, length);
    const above = f64x2.add(getPair(squaredMoves, j), both(priorMove));
    const step = f64x2.sqrt(f64x2.div(above, f64x2.add(getPair(squaredChanges, j), both(priorChange))));
    putPair(steps, j, step);
    const squaredMove = f64x2.mul(getPair(move, j), getPair(move, j));
    const squaredChange = f64x2.mul(getPair(change, j), getPair(change, j));
    ofMove = f64x2.add(ofMove, v128.and(f64x2.div(squaredMove, step), moved));
    ofChange = f64x2.add(ofChange, v128.and(f64x2.mul(squaredChange, step), moved));
  }
  put(sums, 0, laneSum(ofMove));
  put(sums, 1, laneSum(ofChange));
}
