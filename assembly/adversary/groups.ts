// Between rows and their groups. `groups` holds each row's group as an i32. Any length.
import { addTo, get, getInt, put } from "../math/lanes";

/** sums[group] += weight·value, over the rows. */
export function addByGroup(sums: usize, values: usize, weights: usize, groups: usize, rows: i32): void {
  for (let i = 0; i < rows; i++) addTo(sums, getInt(groups, i), get(weights, i) * get(values, i));
}

/** out[i] = source[indices[i]] */
export function gather(out: usize, source: usize, indices: usize, count: i32): void {
  for (let i = 0; i < count; i++) put(out, i, get(source, getInt(indices, i)));
}
