// The term l1·‖w‖₁, which has no gradient at 0. Any length.
import { get, put } from "../math/lanes";

export function absoluteSum(w: usize, length: i32): f64 {
  let sum = 0.0;
  for (let j = 0; j < length; j++) sum += abs(get(w, j));
  return sum;
}

/** The proximal map of threshold·|w|. What it takes to 0 is exactly +0. */
// @inline
export function softThreshold(value: f64, threshold: f64): f64 {
  return value - (abs(value) <= threshold ? value : copysign(threshold, value));
}

/** Turns the gradient of the smooth terms into the least subgradient. */
export function leastSubgradient(gradient: usize, w: usize, length: i32, l1: f64): void {
  for (let j = 0; j < length; j++) {
    const slope = get(gradient, j);
    put(gradient, j, get(w, j) == 0 ? softThreshold(slope, l1) : slope + copysign(l1, get(w, j)));
  }
}

/** Turns a move that is to be taken off w into a proximal one, with thresholds of `l1` times `scales`. Returns ‖w‖₁'s fall. */
export function proximalMove(move: usize, w: usize, scales: usize, length: i32, l1: f64): f64 {
  let fall = 0.0;
  for (let j = 0; j < length; j++) {
    const next = softThreshold(get(w, j) - get(move, j), l1 * get(scales, j));
    put(move, j, get(w, j) - next);
    fall += abs(get(w, j)) - abs(next);
  }
  return fall;
}
