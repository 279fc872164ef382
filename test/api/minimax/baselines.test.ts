// Each baseline's iterates under a fixed schedule, against its update rule written out in scalars.
import { test } from "vitest";
import { box, minimaxStepper } from "../../../src/index.ts";
import { expectClose } from "../../support.ts";
import { scalar } from "./problems.ts";

const [eta, lambda, p, theta] = [0.1, 0.3, 2, 0.4];
const fx = (x, y) => Math.sin(x) + y;
const fy = (x, y) => x - y;
const ascend = (x, y) => Math.min(1, y + lambda * fy(x, y));
/** The minimiser of v·z + p(z − centre)² + (z − x)²/2η. */
const proximal = (x, v, centre) => (x - eta * v + 2 * p * eta * centre) / (1 + 2 * p * eta);

const together = (x, y) => [x - eta * fx(x, y), ascend(x, y)];

function alternating(x, y) {
  const next = x - eta * fx(x, y);
  return [next, ascend(next, y)];
}

function afterTwoAscents(x, y) {
  const best = ascend(x, ascend(x, y));
  return [x - eta * fx(x, best), best];
}

function twoProximalSteps(x, y) {
  const first = [proximal(x, fx(x, y), x), ascend(x, y)];
  return [first, [proximal(first[0], fx(...first), x), ascend(...first)]];
}

function averaged(x, y) {
  const [first, second] = twoProximalSteps(x, y);
  return first.map((entry, j) => (entry + second[j]) / 2);
}

function maximinAg2(centre, start) {
  let [x, y, yAhead] = [centre, start, start];
  for (let round = 0; round < 2; round++) {
    for (let t = 0, xAhead = x; t < 3; t++) {
      const next = proximal(xAhead, fx(xAhead, yAhead), centre);
      [x, xAhead] = [next, next + theta * (next - x)];
    }
    const next = ascend(x, yAhead);
    [y, yAhead] = [next, next + theta * (next - y)];
  }
  return [x, y];
}

function extragradient(x, y) {
  const [xAhead, yAhead] = together(x, y);
  return [x - eta * fx(xAhead, yAhead), Math.min(1, y + lambda * fy(xAhead, yAhead))];
}

const twoAscents = { innerSteps: 2, innerTolerance: 0 };

test.each([
  ["SGDA", "sgda", {}, together],
  ["GDA", "gda", {}, together],
  ["extragradient", "extragradient", {}, extragradient],
  ["HiBSA", "gda", { alternate: true }, alternating],
  ["SGDmax", "sgdmax", twoAscents, afterTwoAscents],
  ["MGDA", "gdmax", twoAscents, afterTwoAscents],
  ["PG-SMD", "sgda", { proximal: p, period: 2 }, averaged],
  ["PG-SVRG", "sgda", { proximal: p, period: 2, svrg: true }, (x, y) => twoProximalSteps(x, y)[1]],
  ["Minimax-PPA", "minimax-ppa", { proximal: p, momentum: theta, rounds: 2, descentSteps: 3 }, maximinAg2],
])("%s", (_, method, own, rule) => {
  const schedule = { stepX: eta, stepY: lambda, smallBatch: 1, backoff: false, ...own };
  const run = minimaxStepper(scalar(fx, fy, box(-Infinity, 1)), { method, schedule, x0: [2], y0: [-1] });
  let expected = [2, -1];
  for (let k = 0; k < 8; k++) {
    run.step();
    expected = rule(...expected);
    expectClose([...run.x, ...run.y], expected);
  }
});
