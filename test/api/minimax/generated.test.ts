// Random problems of one family, each judged by the closed form of its best y.
import fc from "fast-check";
import { expect, test } from "vitest";
import { weighted } from "../../../bench/minimax/problems/forms.mjs";
import * as plain from "../../../bench/minimax/support.mjs";
import { minimaxSync } from "../../../src/index.ts";

const LINKS = {
  linear: (z) => [z, 1],
  square: (z) => [(z * z) / 2, z],
  softplus: (z) => [plain.softplus(z), plain.sigmoid(z)],
  wavy: (z) => [z + 0.8 * Math.sin(2 * z), 1 + 1.6 * Math.cos(2 * z)],
};
const SETS = { none: undefined, simplex: plain.onSimplex, box: plain.inBox(-1, 1), ball: plain.inBall(1) };

/** y weighs curved functions of x, beside a ridge on x. */
function build({ seed, dimX, dimY, mu, link, setX, setY }) {
  const random = plain.generator(seed);
  const rows = plain.range(dimY).map(() => [plain.normals(random, dimX), plain.normal(random)]);
  const terms = (x) =>
    rows.map(([row, offset]) => {
      const [value, slope] = LINKS[link](plain.dot(row, x) - offset);
      return [value, row.map((entry) => slope * entry)];
    });
  const own = (x) => [plain.dot(x, x) / 20, x.map((entry) => entry / 10)];
  const x0 = plain.normals(random, dimX, 3);
  return weighted({ terms, own, mu, x0, project: SETS[setY], projectX: SETS[setX] });
}

test("auto solves a smoothed maximum from gradients alone, on any pair of sets", () => {
  const settings = fc.record({
    seed: fc.nat(),
    dimX: fc.constantFrom(2, 5, 12),
    dimY: fc.constantFrom(2, 5, 12),
    mu: fc.constantFrom(0.01, 0.1, 1),
    link: fc.constantFrom(...Object.keys(LINKS)),
    setX: fc.constantFrom(...Object.keys(SETS)),
    setY: fc.constantFrom(...Object.keys(SETS)),
  });
  const solves = (setting) => {
    const task = build(setting);
    const problem = { ...task.problem, value: undefined };
    const { x, y, report } = minimaxSync(problem, { x0: task.x0, maxEvaluations: 3000 });
    expect(report.status).toBe("converged");
    expect(plain.trueNorm(task, x, y)).toBeLessThanOrEqual(2e-4);
  };
  fc.assert(fc.property(settings, solves), { seed: 1, numRuns: 150 });
});
