// Trains a small tanh network against an adversary that moves each training point within a box:
//   min_w max_δ  mean of [ loss(w; a_i + δ_i) − (PRICE/2)‖δ_i‖² ] + (DECAY/2)‖w‖²
// The weights w are x, and all the shifts δ_i together are y.
import { box, checkGradient, minimax } from "sreda";

const [INPUTS, HIDDEN, ROWS] = [3, 4, 120];
const RADIUS = 0.3;
const PRICE = 1;
const DECAY = 2e-3;
/** Each hidden unit has its input weights, a bias and an output weight. */
const UNIT = INPUTS + 2;

let state = 1;
function random() {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}

/** The exclusive or of two inputs gives 9 labels in 10. The third gives them all, but a small shift flips it. */
function drawRow() {
  const [a, b] = [random(), random()].map((r) => (r < 0.5 ? -1 : 1));
  const label = random() < 0.9 ? a * b : -a * b;
  return { input: [a + random() - 0.5, b + random() - 0.5, 0.15 * label], label };
}

const hidden = new Float64Array(HIDDEN);

function score(w, input) {
  let sum = 0;
  for (let h = 0; h < HIDDEN; h++) {
    let z = w[h * UNIT + INPUTS];
    for (let j = 0; j < INPUTS; j++) z += w[h * UNIT + j] * input[j];
    hidden[h] = Math.tanh(z);
    sum += w[h * UNIT + INPUTS + 1] * hidden[h];
  }
  return sum;
}

function game(rows, radius) {
  const shifted = (shifts, i) => rows[i].input.map((value, j) => value + shifts[i * INPUTS + j]);
  const squares = (values) => values.reduce((sum, value) => sum + value * value, 0);
  return {
    dimX: HIDDEN * UNIT,
    dimY: rows.length * INPUTS,
    size: rows.length,
    project: box(-radius, radius),
    value: (w, shifts, i) =>
      Math.log1p(Math.exp(-rows[i].label * score(w, shifted(shifts, i)))) -
      (PRICE / 2) * squares(shifts.subarray(i * INPUTS, (i + 1) * INPUTS)) +
      (DECAY / 2) * squares(w),
    addGradient(w, shifts, i, gradW, gradShifts) {
      const input = shifted(shifts, i);
      const slope = -rows[i].label / (1 + Math.exp(rows[i].label * score(w, input)));
      for (let h = 0; h < HIDDEN; h++) {
        const inner = slope * w[h * UNIT + INPUTS + 1] * (1 - hidden[h] ** 2);
        for (let j = 0; j < INPUTS; j++) {
          gradW[h * UNIT + j] += inner * input[j];
          gradShifts[i * INPUTS + j] += inner * w[h * UNIT + j];
        }
        gradW[h * UNIT + INPUTS] += inner;
        gradW[h * UNIT + INPUTS + 1] += slope * hidden[h];
      }
      for (let k = 0; k < w.length; k++) gradW[k] += DECAY * w[k];
      for (let k = i * INPUTS; k < (i + 1) * INPUTS; k++) gradShifts[k] -= PRICE * shifts[k];
    },
  };
}

/** The percentage of rows that are right at every corner of their box. */
function accuracy(w, rows, radius) {
  const corner = (input, bits) => input.map((value, j) => value + ((bits >> j) & 1 ? radius : -radius));
  const corners = Array.from({ length: 2 ** INPUTS }, (_, bits) => bits);
  const safe = ({ input, label }) => corners.every((bits) => label * score(w, corner(input, bits)) > 0);
  return ((100 * rows.filter(safe).length) / rows.length).toFixed(1);
}

const training = Array.from({ length: ROWS }, drawRow);
const heldOut = Array.from({ length: 1000 }, drawRow);
const x0 = Array.from({ length: HIDDEN * UNIT }, () => random() - 0.5);

console.log(`gradient check: ${checkGradient(game(training, RADIUS)).ok ? "passed" : "failed"}`);
for (const [name, radius] of Object.entries({ ordinary: 0, adversarial: RADIUS })) {
  const { x, report } = await minimax(game(training, radius), { x0, tolerance: 1e-3 });
  console.log(
    `${name}: ${report.status} after ${report.evaluations} evaluations;`,
    `held-out accuracy ${accuracy(x, heldOut, 0)}%, under attack ${accuracy(x, heldOut, RADIUS)}%`,
  );
}
