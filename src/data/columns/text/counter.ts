// Turns the terms that a fit has read into the features of its rows.
import type { TermIndex } from "./term-index.ts";

/**
 * The rows that `textKind` would encode with a scale of 1, but in order. `features` has each id's, or −1. They are
 * written over the terms that were read, and `indptr` follows.
 */
export function countFeatures(indptr: Int32Array, index: TermIndex, features: Int32Array, idf: number[]) {
  // All zeros between texts. A bit marks each count in use, and a bit of `groups` each 32 of those, so that a
  // text's features come out in order with no sort.
  const counts = new Int32Array(idf.length);
  const marks = new Int32Array((idf.length >> 5) + 1);
  const groups = new Int32Array((idf.length >> 10) + 1);

  const indices = index.found;
  const values = new Float64Array(index.end);
  for (let row = 1, k = 0, end = 0; row < indptr.length; indptr[row++] = end) {
    const total = indptr[row] - k;
    for (; k < indptr[row]; k++) {
      const feature = features[indices[k]];
      if (feature < 0) continue;
      counts[feature]++;
      marks[feature >> 5] |= 1 << feature;
      groups[feature >> 10] |= 1 << (feature >> 5);
    }
    for (let group = 0; group < groups.length; group++) {
      while (groups[group]) {
        const mark = takeLowest(groups, group);
        while (marks[mark]) {
          const feature = takeLowest(marks, mark);
          indices[end] = feature;
          values[end++] = Math.sqrt(counts[feature] / total) * idf[feature];
          counts[feature] = 0;
        }
      }
    }
  }
  return { indptr, indices, values };
}

/** Clears the lowest bit of `bits[at]`, and returns its position among all the bits. */
function takeLowest(bits: Int32Array, at: number): number {
  const lowest = bits[at] & -bits[at];
  bits[at] ^= lowest;
  return 32 * at + 31 - Math.clz32(lowest);
}
