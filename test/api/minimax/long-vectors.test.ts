import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { ball, box, minimaxSync, projectSimplex, simplex } from "../../../src/index.ts";
import { projectSimplexPlainly } from "../../../src/problems/oracle/plain-simplex.ts";
import { kernelsFor, vectorMaker } from "../../../src/wasm/long-vectors.ts";
import { expectClose } from "../../support.ts";

// Odd, and long enough to lie in WebAssembly memory.
const SIZE = 1501;
const pull = Array.from({ length: SIZE }, (_, j) => Math.sin(j));

/** f = Σ k(x − pull)²/2 + xy − y²/2, with k from 1 to 5. */
function addGradient(x, y, sample, gradX, gradY) {
  for (let j = 0; j < SIZE; j++) {
    gradX[j] += (1 + (j % 5)) * (x[j] - pull[j]) + y[j];
    gradY[j] += (x[j] - y[j]) * (sample % 2 ? 1.5 : 0.5);
  }
}
const problem = { dimX: SIZE, dimY: SIZE, size: 2, addGradient };

afterEach(() => vi.unstubAllGlobals());

test("a long problem has its closed form", () => {
  const { x, report } = minimaxSync(problem, { tolerance: 1e-9 });
  expect(report.status).toBe("converged");
  expectClose(
    x,
    pull.map((entry, j) => (entry * (1 + (j % 5))) / (2 + (j % 5))),
    1e-8,
  );
});

test("with no WebAssembly every set and method gives the same bits", async () => {
  const stream = { size: undefined, sample: (random) => Math.floor(2 * random()) };
  const solveAll = (sreda) =>
    [
      [{}],
      [{ project: sreda.box(-0.2, 0.3), projectX: sreda.ball(5) }],
      [{ project: sreda.simplex() }],
      [{ project: (y) => void y.fill(0, 0, 100) }, { method: "extragradient" }],
      [stream, { method: "sreda" }],
      [stream, { method: "sgda" }],
    ].map(([more, options]) => {
      const { x, y, report } = sreda.minimaxSync(
        { ...problem, ...more },
        { maxEvaluations: 400, ...options },
      );
      return [[...x], [...y], report.evaluations];
    });
  expect(kernelsFor(vectorMaker(SIZE)(SIZE))).toBeDefined();
  const withKernels = solveAll({ minimaxSync, ball, box, simplex });

  vi.resetModules();
  const fresh = await import("../../../src/index.ts");
  vi.stubGlobal("WebAssembly", undefined);
  expect(() => fresh.projectSimplex([1])).toThrow(/WebAssembly/);
  expect(solveAll(fresh)).toEqual(withKernels);
  vi.resetModules();
});

test("a user's functions get arrays that own their buffers", () => {
  const lengths = new Set();
  const note = (...arrays) => {
    for (const { buffer } of arrays) lengths.add(buffer.byteLength / 8);
  };
  minimaxSync(
    {
      ...problem,
      addGradient(x, y, sample, gradX, gradY) {
        note(x, y, gradX, gradY);
        addGradient(x, y, sample, gradX, gradY);
      },
      value: (x, y) => note(x, y) ?? 0,
      project: note,
      projectX: note,
    },
    { maxEvaluations: 60 },
  );
  expect([...lengths]).toEqual([SIZE]);
});

test("the plain projection on the simplex has the kernel's bits", () => {
  const entries = fc.array(fc.double({ min: -1, max: 1, noNaN: true }), {
    minLength: 1,
    maxLength: 200,
    size: "max",
  });
  const property = fc.property(
    entries,
    fc.constantFrom(1e-3, 1, 1e9),
    fc.constantFrom(0, 50, -1e17),
    (list, scale, shift) => {
      const values = Float64Array.from(list, (entry) => scale * entry + shift);
      const expected = projectSimplex(values);
      projectSimplexPlainly(values);
      expect(values).toEqual(expected);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
  // Michelot's method drops one of these at each pass, so the search has to bisect.
  const spread = new Float64Array(60);
  for (let k = 1; k < spread.length; k++) spread[k] = (k + 1) * spread[k - 1] - 2;
  const expected = projectSimplex(spread.reverse());
  projectSimplexPlainly(spread);
  expect(spread).toEqual(expected);
});
