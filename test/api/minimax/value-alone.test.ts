import { describe, expect, test } from "vitest";
import { box, checkGradient, minimax, minimaxSync, simplex } from "../../../src/index.ts";
import { expectClose, expectError } from "../../support.ts";

/** Φ(x) = mean of ½(x − cᵢ)² + ½x² in each entry, so both players end at half the mean of c. */
const CENTRES = [1, 2, 6];
function saddle(x, y, i) {
  return [0, 1].reduce(
    (sum, j) => sum + (x[j] - CENTRES[i] * (j + 1)) ** 2 / 2 + x[j] * y[j] - y[j] ** 2 / 2,
    0,
  );
}
const sum = { dimX: 2, dimY: 2, size: 3, value: saddle };
const ANSWER = [1.5, 3, 1.5, 3];

function counted(problem) {
  const wrapped = { ...problem, calls: 0, value: (...given) => ++wrapped.calls && problem.value(...given) };
  return wrapped;
}

describe("with value alone", () => {
  test.each(["auto", "sreda", "gda", "extragradient"])(
    "%s finds the saddle, and counts every call",
    (method) => {
      const problem = counted(sum);
      const { x, y, report } = minimaxSync(problem, { method, tolerance: 1e-7 });
      expect(report).toMatchObject({ status: "converged", evaluations: problem.calls });
      expect(report.history.at(-1).evaluations).toBe(problem.calls);
      expectClose([...x, ...y], ANSWER, 1e-6);
    },
  );

  test("an expectation is solved, with the same bits when awaited", async () => {
    const stream = { ...sum, size: undefined, sample: (random) => Math.floor(3 * random()) };
    const { x, y, report } = minimaxSync(stream, { tolerance: 0.3 });
    expect(report.status).toBe("converged");
    expectClose([...x, ...y], ANSWER, 0.1);
    expect((await minimax(stream, { tolerance: 0.3 })).x).toEqual(x);
  });

  test.each([1, 7, 40, 100])("a budget of %d calls is kept", (maxEvaluations) => {
    const problem = counted(sum);
    const { report } = minimaxSync(problem, { maxEvaluations });
    expect(report).toMatchObject({ status: "budget", evaluations: problem.calls });
    expect(problem.calls).toBeLessThanOrEqual(maxEvaluations);
  });

  const softAbs = (t) => Math.log(Math.cosh(t));
  test.each([
    ["in millionths", (x) => 1e-6 * softAbs(1e6 * x - 2), 0, 2e-6, 1e-11],
    ["in millions", (x) => 1e6 * softAbs(1e-6 * x - 2), 0, 2e6, 10],
    ["far from 0", (x) => Math.hypot(1, x - 1e6) + 0.6 * (x - 1e6), 1e6 + 1, 1e6 - 0.75, 1e-5],
    ["at 0, where the value cancels", (x) => Math.exp(x) - 1 - x, 1, 0, 1e-5],
    ["under a large constant", (x) => 1e5 + Math.exp(x) - x, 1, 0, 1e-5],
  ])("the steps suit an entry %s", (_, f, start, least, error) => {
    const problem = { dimX: 1, dimY: 1, size: 1, value: ([x], [y]) => f(x) - y * y };
    const { x, report } = minimaxSync(problem, { x0: [start], tolerance: 1e-6 });
    expect(report.status).toBe("converged");
    expect(Math.abs(x[0] - least)).toBeLessThan(error);
  });

  test("they lengthen for a value in single precision", () => {
    const value = ([x], [y]) => Math.fround(Math.exp(x) - 2 * x - y * y);
    const { x, report } = minimaxSync({ dimX: 1, dimY: 1, size: 1, value });
    expect(report.status).toBe("converged");
    expectClose(x, [Math.LN2], 1e-4);
  });

  test("no call leaves a box, and no weight on a simplex is negative", () => {
    function value(x, y) {
      if (x[0] < 0 || x[0] > 1 || x[1] !== 2 || y.some((entry) => entry < 0)) throw new Error(`${x} ${y}`);
      return x[0] ** 2.5 + x[0] * x[1] + 3 * y[0] - y[0] ** 2 - y[1] ** 2;
    }
    const problem = { dimX: 2, dimY: 2, size: 1, value, projectX: box([0, 2], [1, 2]), project: simplex() };
    const { x, y, report } = minimaxSync(problem, { x0: [1, 2] });
    expect(report.status).toBe("converged");
    expectClose([...x, ...y], [0, 2, 1, 0], 1e-6);
  });

  test.each([
    ["ORACLE_FAILED", /value returned NaN at the start/, { value: () => NaN }],
    ["ORACLE_FAILED", /value is not finite/, { value: (x) => (x[0] === 0 ? 1 : NaN) }],
    ["ORACLE_FAILED", /two results/, { value: () => Math.random() }],
    ["ORACLE_FAILED", /must not change/, { value: (x) => x.fill(1)[0] }],
    ["ORACLE_FAILED", /must not be async/, { value: async () => 1 }],
    ["INVALID_OPTION", /problem.gradient; a gradient is given as/, { gradient() {} }],
    ["INVALID_OPTION", /problem.addGradient/, { value: undefined }],
  ])("a slip is named: %s %s", (code, message, slip) => {
    expectError(() => minimaxSync({ ...sum, ...slip }), code, message);
  });

  test("there is no gradient to check", () => {
    expectError(() => checkGradient(sum), "INVALID_OPTION", /problem.addGradient/);
  });
});
