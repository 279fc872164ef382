// Finite sums with a network of one tanh layer.
import { add, generator, inBox, normals, projected, range, sum } from "../support.mjs";
import { worstGroup } from "./learning.mjs";

/** The cross-entropy of a network. It adds `weight` times its gradients in the weights and in the input, if asked. */
function network(inputs, units, classes) {
  const second = units * (inputs + 1);
  const [hidden, scores] = [new Float64Array(units + 1).fill(1), new Float64Array(classes)];
  function loss(w, { input, group }, weight, gradW, gradInput) {
    for (let h = 0, at = 0; h < units; h++) {
      let z = 0;
      for (let j = 0; j < inputs; j++) z += w[at++] * input[j];
      hidden[h] = Math.tanh(z + w[at++]);
    }
    let [top, total] = [-Infinity, 0];
    for (let c = 0, at = second; c < classes; c++) {
      scores[c] = 0;
      for (let h = 0; h <= units; h++) scores[c] += w[at++] * hidden[h];
      top = Math.max(top, scores[c]);
    }
    const own = scores[group] - top;
    for (let c = 0; c < classes; c++) {
      scores[c] = Math.exp(scores[c] - top);
      total += scores[c];
    }
    for (let h = 0; gradW && h <= units; h++) {
      let back = 0;
      for (let c = 0; c < classes; c++) {
        const slope = weight * (scores[c] / total - (c === group ? 1 : 0));
        gradW[second + c * (units + 1) + h] += slope * hidden[h];
        back += slope * w[second + c * (units + 1) + h] * (1 - hidden[h] * hidden[h]);
      }
      if (h === units) break;
      const at = h * (inputs + 1);
      for (let j = 0; j < inputs; j++) gradW[at + j] += back * input[j];
      for (let j = 0; gradInput && j < inputs; j++) gradInput[j] += back * w[at + j];
      gradW[at + inputs] += back;
    }
    return Math.log(total) - own;
  }
  const dimX = second + classes * (units + 1);
  return { loss, dimX, x0: normals(generator(6), dimX, 0.3) };
}

/** Three interleaved spiral arms in the first two inputs; any others are noise. */
export function spirals(count, inputs) {
  const random = generator(7);
  return range(count).map((i) => {
    const [group, radius] = [i % 3, 2 * random()];
    const angle = 1.5 * radius + (2 * Math.PI * group) / 3;
    const input = normals(random, inputs, 0.1 * (group + 1));
    add(input, radius, [Math.cos(angle), Math.sin(angle)]);
    return { input, group };
  });
}

/** The worst of three class losses, as in Nouiehed, Sanjabi, Huang, Lee and Razaviyayn (2019). */
export function worstClass(rows, units, mu) {
  const { loss, dimX, x0 } = network(rows[0].input.length, units, 3);
  return { ...worstGroup({ rows, groups: 3, loss, dimX, mu, decay: 0.01 }), x0 };
}

/** Sinha, Namkoong and Duchi (2018): y shifts each input at a quadratic price, here within a box too. */
export function adversarialTraining(rows, units) {
  const [d, price, decay] = [rows[0].input.length, 20, 0.01];
  const { loss, dimX, x0 } = network(d, units, 3);
  const project = inBox(-0.1, 0.1);
  const shiftOf = (y, i) => y.subarray(i * d, (i + 1) * d);
  const shifted = (y, i) => ({ ...rows[i], input: rows[i].input.map((entry, j) => entry + y[i * d + j]) });
  const squares = (values) => sum(values.map((entry) => entry * entry));
  const problem = {
    dimX,
    dimY: rows.length * d,
    size: rows.length,
    project,
    value: (x, y, i) =>
      loss(x, shifted(y, i)) - (price / 2) * squares(shiftOf(y, i)) + (decay / 2) * squares(x),
    addGradient(x, y, i, gradX, gradY) {
      loss(x, shifted(y, i), 1, gradX, shiftOf(gradY, i));
      add(gradX, decay, x);
      add(shiftOf(gradY, i), -price, shiftOf(y, i));
    },
  };
  // The best shift is the fixed point of a contraction.
  const respond = (x) => {
    let y = new Float64Array(problem.dimY);
    for (let round = 0, change = 1; round < 100 && change > 1e-10; round++) {
      const [pull, unused] = [new Float64Array(y.length), new Float64Array(dimX)];
      for (let i = 0; i < rows.length; i++) loss(x, shifted(y, i), 1 / price, unused, shiftOf(pull, i));
      const next = projected(project, pull);
      change = next.reduce((most, entry, k) => Math.max(most, Math.abs(entry - y[k])), 0);
      y = next;
    }
    return y;
  };
  return { problem, respond, x0 };
}
