// Whole-vector steps. Any length: an odd tail is done alone. `out` may be one of the inputs.
import { both, get, getPair, laneSum, mulAdd, put, putPair } from "./lanes";

export function dot(a: usize, b: usize, length: i32): f64 {
  let first = both(0);
  let second = first;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    first = mulAdd(getPair(a, i), getPair(b, i), first);
    second = mulAdd(getPair(a, i + 2), getPair(b, i + 2), second);
  }
  let sum = laneSum(f64x2.add(first, second));
  for (; i < length; i++) sum += get(a, i) * get(b, i);
  return sum;
}

/** out = a + scale·b */
export function addScaled(out: usize, a: usize, scale: f64, b: usize, length: i32): void {
  const scales = both(scale);
  let i = 0;
  for (; i + 2 <= length; i += 2) putPair(out, i, mulAdd(scales, getPair(b, i), getPair(a, i)));
  if (i < length) put(out, i, scale * get(b, i) + get(a, i));
}

export function scale(v: usize, factor: f64, length: i32): void {
  let i = 0;
  for (; i + 2 <= length; i += 2) putPair(v, i, f64x2.mul(getPair(v, i), both(factor)));
  if (i < length) put(v, i, get(v, i) * factor);
}

/** out = a∘b */
export function multiply(out: usize, a: usize, b: usize, length: i32): void {
  let i = 0;
  for (; i + 2 <= length; i += 2) putPair(out, i, f64x2.mul(getPair(a, i), getPair(b, i)));
  if (i < length) put(out, i, get(a, i) * get(b, i));
}

/** out += a∘b */
export function addProduct(out: usize, a: usize, b: usize, length: i32): void {
  let i = 0;
  for (; i + 2 <= length; i += 2) putPair(out, i, mulAdd(getPair(a, i), getPair(b, i), getPair(out, i)));
  if (i < length) put(out, i, get(a, i) * get(b, i) + get(out, i));
}
