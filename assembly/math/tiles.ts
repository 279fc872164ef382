// The dense matrix product, a tile of four by four at a time: as many sums as stay in x86's 16 vector registers.
import { both, mulAdd } from "./lanes";

// @inline
function addFour(c: usize, left: v128, right: v128): void {
  v128.store(c, f64x2.add(v128.load(c), left));
  v128.store(c, f64x2.add(v128.load(c, 16), right), 16);
}

/**
 * C (rows × width) += A (rows × depth) · B (depth × width). A has any strides, so it may be a transpose. B and C
 * have `pitch` bytes a row. `width` is rounded up to a multiple of 4, and `depth` is at least 1.
 */
export function addTiles(
  c: usize,
  rows: i32,
  width: i32,
  depth: i32,
  a: usize,
  rowBytes: usize,
  depthBytes: usize,
  b: usize,
  pitch: usize,
): void {
  for (let left = rows; left > 0; left -= 4, a += 4 * rowBytes, c += 4 * pitch) {
    // Past the last row, the first is read again and its sums are dropped.
    const second = left > 1 ? rowBytes : 0;
    const third = left > 2 ? second + rowBytes : 0;
    const fourth = left > 3 ? third + rowBytes : 0;
    for (let offset: usize = 0; offset < (width as usize) << 3; offset += 32) {
      let low0 = both(0);
      let low1 = low0;
      let low2 = low0;
      let low3 = low0;
      let high0 = low0;
      let high1 = low0;
      let high2 = low0;
      let high3 = low0;
      let fromA = a;
      let fromB = b + offset;
      let k = depth;
      do {
        const low = v128.load(fromB);
        const high = v128.load(fromB, 16);
        let entry = v128.load64_splat(fromA);
        low0 = mulAdd(entry, low, low0);
        high0 = mulAdd(entry, high, high0);
        entry = v128.load64_splat(fromA + second);
        low1 = mulAdd(entry, low, low1);
        high1 = mulAdd(entry, high, high1);
        entry = v128.load64_splat(fromA + third);
        low2 = mulAdd(entry, low, low2);
        high2 = mulAdd(entry, high, high2);
        entry = v128.load64_splat(fromA + fourth);
        low3 = mulAdd(entry, low, low3);
        high3 = mulAdd(entry, high, high3);
        fromA += depthBytes;
        fromB += pitch;
      } while (--k);
      const out = c + offset;
      addFour(out, low0, high0);
      if (left > 1) addFour(out + pitch, low1, high1);
      if (left > 2) addFour(out + 2 * pitch, low2, high2);
      if (left > 3) addFour(out + 3 * pitch, low3, high3);
    }
  }
}
