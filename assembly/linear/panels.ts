// Products with the dense columns as products of two matrices, for several outputs. The rows go a panel at a time,
// which is widened or gathered once and then serves every output.
import { at, get, getInt } from "../math/lanes";
import { addTiles } from "../math/tiles";
import { addScaled, multiply } from "../math/vectors";
import { copyDense, denseRow, Matrix } from "./matrix";

export enum Product {
  /** z += A·x */
  Margins = 0,
  /** x += Aᵀ·z */
  Transposed = 1,
  /** The same with every entry of A squared. This one also takes a single output. */
  Squared = 2,
}

/** A panel fits in the first-level cache. It has room for one entry more. */
export const PANEL_ENTRIES = 4096;
const PANEL_COLUMNS = 128;

function areConsecutive(rows: usize, count: i32): bool {
  for (let t = 1; t < count; t++) if (getInt(rows, t) != getInt(rows, 0) + t) return false;
  return true;
}

/** x starts at the dense columns. */
export function multiplyPanels(
  product: Product,
  matrix: Matrix,
  rows: usize,
  count: i32,
  x: usize,
  z: usize,
  room: usize,
): void {
  const columns = matrix.denseColumns;
  const stride = matrix.stride;
  const tallest = (PANEL_ENTRIES / min(columns, PANEL_COLUMNS)) & ~3;
  const inPlace = !matrix.narrow && product != Product.Squared && areConsecutive(rows, count);
  for (let top = 0; top < count; top += tallest) {
    const height = min(tallest, count - top);
    const ofRows = at(z, top * stride);
    for (let left = 0; left < columns; left += PANEL_COLUMNS) {
      const width = min(PANEL_COLUMNS, columns - left);
      const ofColumns = at(x, left * stride);
      const panel = inPlace ? at(denseRow(matrix, getInt(rows, top)), left) : room;
      const pitch = at(0, inPlace ? columns : width);
      for (let t = 0; !inPlace && t < height; t++)
        copyDense(panel + (t as usize) * pitch, matrix, getInt(rows, top + t), left, width, 1);
      if (product == Product.Squared) multiply(panel, panel, panel, height * width);
      if (product == Product.Margins)
        addTiles(ofRows, height, stride, width, panel, pitch, 8, ofColumns, at(0, stride));
      else if (stride > 1) addTiles(ofColumns, width, stride, height, panel, 8, pitch, ofRows, at(0, stride));
      else
        for (let t = 0; t < height; t++)
          addScaled(ofColumns, ofColumns, get(ofRows, t), panel + (t as usize) * pitch, width);
    }
  }
}
