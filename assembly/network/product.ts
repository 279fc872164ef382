// The one dense product behind every layer, its gradient and its preconditioner, in f32.
import { addFour, atFloat, mulAddFour } from "./floats";

/** This many rows of B stay in cache while every row of A passes over them. */
const SLAB = 256;

/** Four rows by eight columns of C, or by four: as many sums as stay in x86's 16 vector registers. */
// @inline
function addTile(
  c: usize,
  cBytes: usize,
  depth: i32,
  a: usize,
  rowBytes: usize,
  depthBytes: usize,
  b: usize,
  bBytes: usize,
  eight: bool,
): void {
  let left0 = f32x4.splat(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  let right0 = left0;
  let right1 = left0;
  let right2 = left0;
  let right3 = left0;
  let k = depth;
  do {
    const left = v128.load(b);
    const right = eight ? v128.load(b, 16) : left;
    let entry = v128.load32_splat(a);
    left0 = mulAddFour(entry, left, left0);
    if (eight) right0 = mulAddFour(entry, right, right0);
    entry = v128.load32_splat(a + rowBytes);
    left1 = mulAddFour(entry, left, left1);
    if (eight) right1 = mulAddFour(entry, right, right1);
    entry = v128.load32_splat(a + 2 * rowBytes);
    left2 = mulAddFour(entry, left, left2);
    if (eight) right2 = mulAddFour(entry, right, right2);
    entry = v128.load32_splat(a + 3 * rowBytes);
    left3 = mulAddFour(entry, left, left3);
    if (eight) right3 = mulAddFour(entry, right, right3);
    a += depthBytes;
    b += bBytes;
  } while (--k);
  addFour(c, left0);
  addFour(c + cBytes, left1);
  addFour(c + 2 * cBytes, left2);
  addFour(c + 3 * cBytes, left3);
  if (!eight) return;
  addFour(c + 16, right0);
  addFour(c + cBytes + 16, right1);
  addFour(c + 2 * cBytes + 16, right2);
  addFour(c + 3 * cBytes + 16, right3);
}

/**
 * C (rows × width) += A (rows × depth) · B (depth × width). B and C are row-major, and A has any strides, so it
 * may be a transpose. `width` is a multiple of 4, and `rows` is rounded up to one.
 */
export function addProducts(
  c: usize,
  rows: i32,
  width: i32,
  depth: i32,
  a: usize,
  rowBytes: usize,
  depthBytes: usize,
  b: usize,
  cStride: i32 = width,
  bStride: i32 = width,
): void {
  const cBytes = (cStride as usize) << 2;
  const bBytes = (bStride as usize) << 2;
  for (let k = 0; k < depth; k += SLAB) {
    const slab = min(SLAB, depth - k);
    const right = b + bBytes * k;
    for (let i = 0; i < rows; i += 4) {
      const left = a + rowBytes * i + depthBytes * k;
      const out = c + cBytes * i;
      let j = 0;
      for (; j + 8 <= width; j += 8)
        addTile(atFloat(out, j), cBytes, slab, left, rowBytes, depthBytes, atFloat(right, j), bBytes, true);
      if (j < width)
        addTile(atFloat(out, j), cBytes, slab, left, rowBytes, depthBytes, atFloat(right, j), bBytes, false);
    }
  }
}
