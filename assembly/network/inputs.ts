// The first layer: its products with listed rows of the data, dense or sparse.
import { getInt } from "../math/lanes";
import { addFour, atFloat, clearFloats, copyFloats, getFloat, getFour, mulAddFour, putFloat } from "./floats";
import { addProducts } from "./product";

/** Scaled features in f32: CSR, or with `indptr` at 0 dense rows. */
@unmanaged
export class Inputs {
  /** A multiple of 4. */
  columns: i32;
  values: usize;
  indptr: usize;
  indices: usize;
}

/** Writes the listed rows side by side, dense. */
export function gatherRows(inputs: Inputs, list: usize, count: i32, out: usize): void {
  const columns = inputs.columns;
  for (let t = 0; t < count; t++) {
    const row = getInt(list, t);
    const to = atFloat(out, t * columns);
    if (!inputs.indptr) copyFloats(to, atFloat(inputs.values, row * columns), columns);
    else {
      clearFloats(to, columns);
      for (let k = getInt(inputs.indptr, row); k < getInt(inputs.indptr, row + 1); k++)
        putFloat(to, getInt(inputs.indices, k), getFloat(inputs.values, k));
    }
  }
}

/** out += a sparse row times W, in 16 of W's columns or in 4. */
// @inline
function addRowTimes(inputs: Inputs, row: i32, weights: usize, width: i32, out: usize, sixteen: bool): void {
  const indices = inputs.indices;
  const values = inputs.values;
  let a = f32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let k = getInt(inputs.indptr, row), end = getInt(inputs.indptr, row + 1); k < end; k++) {
    const value = v128.load32_splat(atFloat(values, k));
    const from = atFloat(weights, getInt(indices, k) * width);
    a = mulAddFour(value, v128.load(from), a);
    if (!sixteen) continue;
    b = mulAddFour(value, v128.load(from, 16), b);
    c = mulAddFour(value, v128.load(from, 32), c);
    d = mulAddFour(value, v128.load(from, 48), d);
  }
  addFour(out, a);
  if (!sixteen) return;
  addFour(out + 16, b);
  addFour(out + 32, c);
  addFour(out + 48, d);
}

/** out (count × width) += X·W for the listed rows. Dense rows must be in `gathered`. */
export function addInputProducts(
  inputs: Inputs,
  list: usize,
  count: i32,
  gathered: usize,
  weights: usize,
  width: i32,
  out: usize,
): void {
  if (!inputs.indptr)
    addProducts(out, count, width, inputs.columns, gathered, inputs.columns << 2, 4, weights);
  else
    for (let t = 0; t < count; t++) {
      const row = getInt(list, t);
      const to = atFloat(out, t * width);
      let j = 0;
      for (; j + 16 <= width; j += 16)
        addRowTimes(inputs, row, atFloat(weights, j), width, atFloat(to, j), true);
      for (; j < width; j += 4) addRowTimes(inputs, row, atFloat(weights, j), width, atFloat(to, j), false);
    }
}

/** out += a sparse row's outer product with δ, in 16 of δ's entries or in 4. */
// @inline
function addOuter(inputs: Inputs, row: i32, delta: usize, width: i32, out: usize, sixteen: bool): void {
  const indices = inputs.indices;
  const values = inputs.values;
  const a = getFour(delta, 0);
  const b = sixteen ? getFour(delta, 4) : a;
  const c = sixteen ? getFour(delta, 8) : a;
  const d = sixteen ? getFour(delta, 12) : a;
  for (let k = getInt(inputs.indptr, row), end = getInt(inputs.indptr, row + 1); k < end; k++) {
    const value = v128.load32_splat(atFloat(values, k));
    const to = atFloat(out, getInt(indices, k) * width);
    addFour(to, f32x4.mul(value, a));
    if (!sixteen) continue;
    addFour(to + 16, f32x4.mul(value, b));
    addFour(to + 32, f32x4.mul(value, c));
    addFour(to + 48, f32x4.mul(value, d));
  }
}

/** out (columns × width) += Xᵀ·Δ for the listed rows. Dense rows must be in `gathered`. */
export function addInputGradient(
  inputs: Inputs,
  list: usize,
  count: i32,
  gathered: usize,
  deltas: usize,
  width: i32,
  out: usize,
): void {
  if (!inputs.indptr)
    addProducts(out, inputs.columns, width, count, gathered, 4, inputs.columns << 2, deltas);
  else
    for (let t = 0; t < count; t++) {
      const row = getInt(list, t);
      const delta = atFloat(deltas, t * width);
      let j = 0;
      for (; j + 16 <= width; j += 16) addOuter(inputs, row, atFloat(delta, j), width, atFloat(out, j), true);
      for (; j < width; j += 4) addOuter(inputs, row, atFloat(delta, j), width, atFloat(out, j), false);
    }
}
