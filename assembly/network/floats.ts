// Arrays of f32, four to a vector. Every length here is a multiple of 4.
import { at } from "../math/lanes";

/** Smaller values become 0, so that no product of two is subnormal: those are a hundred times slower. */
export const SMALLEST: f32 = 1e-18;

// @inline
export function atFloat(array: usize, i: i32): usize {
  return array + ((i as usize) << 2);
}

// @inline
export function getFloat(array: usize, i: i32): f32 {
  return load<f32>(atFloat(array, i));
}

// @inline
export function putFloat(array: usize, i: i32, value: f32): void {
  store<f32>(atFloat(array, i), value);
}

// @inline
export function getFour(array: usize, i: i32): v128 {
  return v128.load(atFloat(array, i));
}

// @inline
export function putFour(array: usize, i: i32, four: v128): void {
  v128.store(atFloat(array, i), four);
}

/** a·b + c, rounded twice: a fused form would differ between machines. */
// @inline
export function mulAddFour(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

// @inline
export function addFour(address: usize, four: v128): void {
  v128.store(address, f32x4.add(v128.load(address), four));
}

/** out += scale·source */
export function addFloats(out: usize, scale: f32, source: usize, length: i32): void {
  const scales = f32x4.splat(scale);
  for (let i = 0; i < length; i += 4) addFour(atFloat(out, i), f32x4.mul(scales, getFour(source, i)));
}

export function clearFloats(out: usize, length: i32): void {
  memory.fill(out, 0, (length as usize) << 2);
}

/** Short rows are copied faster so than by `memory.copy`, which leaves WebAssembly. */
export function copyFloats(out: usize, source: usize, length: i32): void {
  for (let i = 0; i < length; i += 4) putFour(out, i, getFour(source, i));
}

/** out (f32) = source (f64) */
export function narrow(out: usize, source: usize, length: i32): void {
  const smallest = f32x4.splat(SMALLEST);
  for (let i = 0; i < length; i += 4) {
    const low = f32x4.demote_f64x2_zero(v128.load(at(source, i)));
    const high = f32x4.demote_f64x2_zero(v128.load(at(source, i), 16));
    const four = v128.shuffle<f64>(low, high, 0, 2);
    putFour(out, i, v128.andnot(four, f32x4.lt(f32x4.abs(four), smallest)));
  }
}

/** out (f64) = scale·source (f32), plus what it held if `adds`. */
export function widen(out: usize, source: usize, length: i32, scale: f64, adds: bool): void {
  const scales = f64x2.splat(scale);
  for (let i = 0; i < length; i += 2) {
    const pair = f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(atFloat(source, i))), scales);
    v128.store(at(out, i), adds ? f64x2.add(pair, v128.load(at(out, i))) : pair);
  }
}
