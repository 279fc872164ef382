import { describe, expect, test } from "vitest";
import { minimaxSync } from "../../../src/index.ts";
import { expectClose } from "../../support.ts";
import { answers, counting, expectation, finiteSum } from "./problems.ts";

const solvers = [
  ["SREDA with plain steps", { method: "sreda", schedule: { innerSteps: 1 } }],
  ...["sreda", "sgda", "gda", "sgdmax", "gdmax", "minimax-ppa", "extragradient"].map((method) => [
    method,
    { method },
  ]),
  ["MGDA", { method: "gdmax", schedule: { innerSteps: 4, innerTolerance: 0 } }],
  ["HiBSA", { method: "gda", schedule: { alternate: true } }],
  ["PG-SMD", { method: "sgda", schedule: { proximal: 2 } }],
  ["PG-SVRG", { method: "sgda", schedule: { proximal: 2, svrg: true } }],
];

describe.each([
  ["a finite sum", finiteSum, 1e-7, "exact"],
  ["an expectation", expectation, 2e-2, "sampled"],
])("on %s", (_, build, tolerance, measured) => {
  describe.each(Object.entries(answers))("%s", (_, answer) => {
    test.each(solvers)("%s finds the answer untuned, and counts as the oracle does", (_, options) => {
      const problem = counting(build(answer));
      const { x, y, report } = minimaxSync(problem, { ...options, x0: answer.x0, tolerance });
      expect(report).toMatchObject({
        status: "converged",
        method: options.method,
        measured,
        evaluations: problem.calls,
      });
      expectClose([...x, ...y], [...answer.x, ...answer.y], 3 * tolerance);
    });
  });
});
