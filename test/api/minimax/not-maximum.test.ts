import fc from "fast-check";
import { expect, test } from "vitest";
import { box, minimaxSync, simplex } from "../../../src/index.ts";

const NOT_MAXIMUM = {
  status: "budget",
  reason: "not-maximum",
  advice: expect.stringMatching(/curves upwards/),
};

// f = 3x² + y² + 4xy
const bowl = {
  dimX: 1,
  dimY: 1,
  size: 1,
  addGradient([x], [y], _, gradX, gradY) {
    gradX[0] += 6 * x + 4 * y;
    gradY[0] += 2 * y + 4 * x;
  },
};
const starts = [{}, { x0: [1], y0: [1] }, { x0: [-2], y0: [0.5] }];

test.each(["auto", "sreda", "extragradient", "gda", "sgda", "gdmax", "minimax-ppa"])(
  "%s never calls the stationary point of an f with no maximum in y converged",
  (method) => {
    const reports = starts.map(
      (start) => minimaxSync(bowl, { method, maxEvaluations: 2e4, ...start }).report,
    );
    expect(reports[0]).toMatchObject(NOT_MAXIMUM);
    expect(reports.map(({ status }) => status)).not.toContain("converged");
  },
);

test.each([
  ["value alone", { dimX: 1, dimY: 1, size: 1, value: ([x], [y]) => 3 * x * x + y * y + 4 * x * y }],
  ["a long sum", { ...bowl, size: 5000 }],
  ["an expectation", { ...bowl, size: undefined, sample: (random) => random() }],
  ["a box round the point", { ...bowl, project: box(-1, 1) }],
])("nor with %s", (_, problem) => {
  expect(minimaxSync(problem).report).toMatchObject(NOT_MAXIMUM);
});

/** f = (x − 1)²/2 + x·y₀ + Σ curvature·y²/2. From y = 0, no gradient ever moves an entry but the first. */
const quadratic = (curvatures) => ({
  dimX: 1,
  dimY: curvatures.length,
  size: 1,
  addGradient(x, y, _, gradX, gradY) {
    gradX[0] += x[0] - 1 + y[0];
    gradY[0] += x[0];
    for (const [j, curvature] of curvatures.entries()) gradY[j] += curvature * y[j];
  },
});

test("one convex entry among concave ones is found, and none is found where there is none", () => {
  const concave = fc.array(fc.double({ min: -3, max: -1, noNaN: true }), { minLength: 1, maxLength: 8 });
  const property = fc.property(concave, fc.double({ min: 1, max: 3, noNaN: true }), (curvatures, convex) => {
    expect(minimaxSync(quadratic([...curvatures, convex])).report.reason).toBe("not-maximum");
    for (const last of [0, -convex])
      expect(minimaxSync(quadratic([...curvatures, last])).report.reason).toBe("converged");
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([
  ["an end of a box", box(-1, 1), [1, 1]],
  ["a corner of the simplex", simplex(), [1, 0]],
])("a convex f has its maximum at %s", (_, project, corner) => {
  const { y, report } = minimaxSync({ ...quadratic([2, 2]), project }, { y0: [0.9, 0.1] });
  expect([report.status, [...y]]).toEqual(["converged", corner]);
});
