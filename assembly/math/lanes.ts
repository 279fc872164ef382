// Indexed access to arrays of f64 and i32. Nothing here needs more than 8-byte alignment.

// @inline
export function at(array: usize, i: i32): usize {
  return array + ((i as usize) << 3);
}

// @inline
export function get(array: usize, i: i32): f64 {
  return load<f64>(at(array, i));
}

// @inline
export function put(array: usize, i: i32, value: f64): void {
  store<f64>(at(array, i), value);
}

// @inline
export function addTo(array: usize, i: i32, value: f64): void {
  const address = at(array, i);
  store<f64>(address, load<f64>(address) + value);
}

// @inline
export function atInt(array: usize, i: i32): usize {
  return array + ((i as usize) << 2);
}

// @inline
export function getInt(array: usize, i: i32): i32 {
  return load<i32>(atInt(array, i));
}

// @inline
export function getPair(array: usize, i: i32): v128 {
  return v128.load(at(array, i));
}

// @inline
export function putPair(array: usize, i: i32, pair: v128): void {
  v128.store(at(array, i), pair);
}

// @inline
export function both(value: f64): v128 {
  return f64x2.splat(value);
}

/** a·b + c, rounded twice: a fused form would differ between machines. */
// @inline
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), c);
}

// @inline
export function laneSum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Keeps a NaN. */
// @inline
export function clip(pair: v128, cap: v128): v128 {
  return f64x2.pmin(f64x2.pmax(pair, both(0)), cap);
}
