/**
 * The indices of the values from the largest down, ties in their given order. A radix sort on the bits, since
 * sorting indices with a comparator takes ten times as long.
 */
export function descendingOrder(values: Float64Array): Int32Array {
  const { length } = values;
  const bits = new DataView(new ArrayBuffer(8));
  const high = new Int32Array(length);
  const low = new Int32Array(length);
  let order = new Int32Array(length);
  let next = new Int32Array(length);
  for (let i = 0; i < length; i++) {
    // Adding 0 turns −0 into 0. With a positive number's bits inverted, ascending keys are descending values.
    bits.setFloat64(0, values[i] + 0);
    const positive = values[i] >= 0;
    high[i] = bits.getInt32(0) ^ (positive ? 0x7fffffff : 0);
    low[i] = bits.getInt32(4) ^ (positive ? -1 : 0);
    order[i] = i;
  }
  for (const keys of [low, high]) {
    for (let shift = 0; shift < 32; shift += 8) {
      sortByByte(keys, shift, order, next);
      [order, next] = [next, order];
    }
  }
  return order;
}

function sortByByte(keys: Int32Array, shift: number, order: Int32Array, out: Int32Array): void {
  const starts = new Int32Array(257);
  for (let i = 0; i < keys.length; i++) starts[((keys[i] >>> shift) & 255) + 1]++;
  for (let byte = 1; byte < 256; byte++) starts[byte] += starts[byte - 1];
  for (let i = 0; i < order.length; i++) out[starts[(keys[order[i]] >>> shift) & 255]++] = order[i];
}
