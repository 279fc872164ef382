// Steps on the long vectors of `minimax`. src/problems/vector-steps.ts has each in JavaScript, with the same bits.
// Every vector is aligned to 64 bytes and has room up to the next multiple of that, so a tail may write past its end.
import { both, get, getPair, laneSum, mulAdd, putPair } from "../math/lanes";

export function squaredDistance(a: usize, b: usize, length: i32): f64 {
  let first = both(0);
  let second = first;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    const low = f64x2.sub(getPair(a, i), getPair(b, i));
    const high = f64x2.sub(getPair(a, i + 2), getPair(b, i + 2));
    first = mulAdd(low, low, first);
    second = mulAdd(high, high, second);
  }
  let sum = laneSum(f64x2.add(first, second));
  for (; i < length; i++) sum += (get(a, i) - get(b, i)) * (get(a, i) - get(b, i));
  return sum;
}

export function divide(out: usize, a: usize, b: usize, length: i32): void {
  for (let i = 0; i < length; i += 2) putPair(out, i, f64x2.div(getPair(a, i), getPair(b, i)));
}

export function clampEntries(v: usize, low: f64, high: f64, length: i32): void {
  for (let i = 0; i < length; i += 2)
    putPair(v, i, f64x2.min(f64x2.max(getPair(v, i), both(low)), both(high)));
}
