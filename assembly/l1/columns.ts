// A copy of the matrix by columns, with every stored entry in it.
import { denseEntry, denseRow, entryValue, firstDense, Matrix, rowStart } from "../linear/matrix";
import { atInt, getInt, put } from "../math/lanes";

/**
 * A counting sort of the entries by column. `starts` is zero, with two entries more than there are columns.
 * `values` is 0 when they are all 1.
 */
export function transpose(matrix: Matrix, count: i32, starts: usize, rows: usize, values: usize): void {
  const indices = matrix.indices;
  for (let round = 0; round < 2; round++) {
    // The first round counts two places ahead, so that the second leaves each column's start in its own place.
    const counters = atInt(starts, 2 - round);
    for (let row = 0; row < count; row++) {
      const end = rowStart(matrix, row + 1);
      for (let entry = rowStart(matrix, row), last = end + matrix.denseColumns; entry < last; entry++) {
        const counter = atInt(
          counters,
          entry < end ? getInt(indices, entry) : firstDense(matrix) + entry - end,
        );
        const place = load<i32>(counter);
        store<i32>(counter, place + 1);
        if (!round) continue;
        store<i32>(atInt(rows, place), row);
        if (!values) continue;
        const value =
          entry < end
            ? entryValue(matrix.values, entry)
            : denseEntry(denseRow(matrix, row), entry - end, matrix.narrow != 0);
        put(values, place, value);
      }
    }
    for (let j = 1; !round && j < matrix.columns; j++)
      store<i32>(atInt(counters, j), getInt(counters, j) + getInt(counters, j - 1));
  }
}
