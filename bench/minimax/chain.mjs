/**
 * A saddle of any length whose value and gradient take one sweep: x is pulled to a target and to its neighbours, with
 * stiffnesses over two decades, and y opposes it. The samples shift the target.
 */
export function chain(length, size = 1) {
  const stiffness = Float64Array.from({ length }, (_, j) => 10 ** (1 + Math.sin(j)) / 10);
  const target = Float64Array.from({ length }, (_, j) => Math.cos(3 * j));
  const shiftOf = (sample) => sample / size;
  return {
    dimX: length,
    dimY: length,
    size,
    value(x, y, sample) {
      const shift = shiftOf(sample);
      let total = 0;
      for (let j = 0; j < length; j++) {
        const gap = x[j] - target[j] - shift;
        const link = j > 0 ? x[j] - x[j - 1] : 0;
        total += (stiffness[j] * gap * gap + link * link - y[j] * y[j]) / 2 + x[j] * y[j];
      }
      return total;
    },
    addGradient(x, y, sample, gradX, gradY) {
      const shift = shiftOf(sample);
      for (let j = 0; j < length; j++) {
        const links = (j > 0 ? x[j] - x[j - 1] : 0) + (j + 1 < length ? x[j] - x[j + 1] : 0);
        gradX[j] += stiffness[j] * (x[j] - target[j] - shift) + links + y[j];
        gradY[j] += x[j] - y[j];
      }
    },
  };
}
