// Problems whose answers are known in closed form.
import { ball, box, simplex } from "../../../src/index.ts";
import { createRandom } from "../../../src/random.ts";

/** f = ½‖x − a‖² + xᵀy − ½‖y‖². Its saddle has y = Π(a/2) and x = a − y. */
function pulled(a, project, y) {
  return {
    project,
    x: a.map((entry, j) => entry - y[j]),
    y,
    slopeX: (x, y, j) => x[j] - a[j] + y[j],
    slopeY: (x, y, j) => x[j] - y[j],
  };
}

export const answers = {
  "no set": pulled([1, -2], undefined, [0.5, -1]),
  box: pulled([1, -2, 3], box([0, -0.5, 0], [1, 1, Infinity]), [0.5, -0.5, 1.5]),
  ball: pulled([3, 4], ball(1), [0.6, 0.8]),
  simplex: pulled([0, 1, 2], simplex(), [0, 0.25, 0.75]),
  "own projection": pulled([1, 3], (y) => void y.fill((y[0] + y[1]) / 2), [1, 1]),
  // f = k(x² − 1)²/4 + xy − y²/2 with |y| ≤ ½. Past x = ½, Φ' = k(x³ − x) + ½, which k makes 0 at 0.8.
  "nonconvex, with y on its bound": {
    project: box(-0.5, 0.5),
    x0: [1.5],
    x: [0.8],
    y: [0.5],
    slopeX: (x, y) => (0.5 / 0.288) * (x[0] ** 3 - x[0]) + y[0],
    slopeY: (x, y) => x[0] - y[0],
  },
  // f = −x² − x + 2xy − y²/2, so Φ = x² − x.
  "concave in x": {
    x: [0.5],
    y: [1],
    slopeX: (x, y) => -2 * x[0] - 1 + 2 * y[0],
    slopeY: (x, y) => 2 * x[0] - y[0],
  },
};

/** A sample is three numbers of mean 0: one scales the gradient, and one shifts each player's part of it. */
function noisy(answer, shift, stretch) {
  const { x, project, slopeX, slopeY } = answer;
  const addGradient = (x, y, noise, gradX, gradY) => {
    for (let j = 0; j < x.length; j++) {
      gradX[j] += (1 + stretch * noise[0]) * slopeX(x, y, j) + shift * noise[1];
      gradY[j] += (1 + stretch * noise[0]) * slopeY(x, y, j) + shift * noise[2];
    }
  };
  return { dimX: x.length, dimY: x.length, project, addGradient };
}

export function expectation(answer, { shift = 0.2, stretch = 0.5 } = {}) {
  return {
    ...noisy(answer, shift, stretch),
    sample: (random) => [2 * random() - 1, 2 * random() - 1, 2 * random() - 1],
  };
}

/** Samples come in opposite pairs, so their mean is exactly f. */
export function finiteSum(answer, { size = 40, ...noise } = {}) {
  const { sample, addGradient, ...rest } = expectation(answer, noise);
  const random = createRandom("samples");
  const samples = size % 2 ? [[0, 0, 0]] : [];
  while (samples.length < size) {
    const drawn = sample(random);
    samples.push(
      drawn,
      drawn.map((entry) => -entry),
    );
  }
  return {
    ...rest,
    size,
    addGradient: (x, y, i, gradX, gradY) => addGradient(x, y, samples[i], gradX, gradY),
  };
}

/** One sample, from the two partial derivatives of f(x, y) in scalars. */
export function scalar(slopeX, slopeY, project) {
  return finiteSum(
    { x: [0], slopeX: (x, y) => slopeX(x[0], y[0]), slopeY: (x, y) => slopeY(x[0], y[0]), project },
    { size: 1 },
  );
}

/** The problem, with its own count of the calls to `addGradient`. */
export function counting(problem) {
  const counted = {
    ...problem,
    calls: 0,
    addGradient(x, y, sample, gradX, gradY) {
      counted.calls++;
      problem.addGradient(x, y, sample, gradX, gradY);
    },
  };
  return counted;
}

/** The same problem, served a batch at a time. The size of each batch is added to `sizes`. */
export function batched({ addGradient, ...problem }, sizes = []) {
  const addBatchGradient = (x, y, samples, gradX, gradY) => {
    sizes.push(samples.length);
    for (const sample of samples) addGradient(x, y, sample, gradX, gradY);
  };
  return { ...problem, addBatchGradient };
}

/** What two runs must share to count as the same. */
export const bits = ({ x, y, report }) => [x, y, report.evaluations, report.status];
