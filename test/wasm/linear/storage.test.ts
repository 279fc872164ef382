import { describe, expect, test } from "vitest";
import { checkMatrix } from "../../../src/data/matrix/matrix.ts";
import { fitSync } from "../../../src/index.ts";
import { lossFittingOf } from "../../../src/objective/losses/losses.ts";
import { Arena } from "../../../src/wasm/arena.ts";
import { solvers } from "../../../src/wasm/binary.generated.ts";
import { planLayout } from "../../../src/wasm/linear/layout.ts";
import { Rows } from "../../../src/wasm/linear/rows.ts";
import { dot, total } from "../../references/linear.ts";
import { expectClose, generate, range, toCsr } from "../../support.ts";

const SPARSE_COLUMNS = 6;

const dense = (rows, Type) => ({
  rows: rows.length,
  columns: rows[0].length,
  values: Type.from(rows.flat()),
});

function withTail(rows) {
  const head = checkMatrix(toCsr(rows.map((row) => row.slice(0, SPARSE_COLUMNS))));
  const tail = dense(
    rows.map((row) => row.slice(SPARSE_COLUMNS)),
    Float32Array,
  );
  return { ...head, columns: rows[0].length, tail };
}

function draw(columns, classes) {
  const { features, labels } = generate({ rows: 71, columns, classes });
  const round = (value, j) => (j < SPARSE_COLUMNS && value < 0.4 ? 0 : Math.fround(value));
  return { features: features.map((row) => row.map(round)), labels };
}

describe.each([
  ["64-bit rows", (rows) => checkMatrix(dense(rows, Float64Array)), 8],
  ["32-bit rows", (rows) => checkMatrix(dense(rows, Float32Array)), 4],
  ["a 32-bit tail", withTail, 4],
])("%s", (_, build, cellBytes) => {
  test.each([17, 18, 261].flatMap((columns) => [2, 3, 6].map((classes) => [columns, classes])))(
    "every product matches plain sums, with %i columns and %i classes",
    (columns, classes) => {
      const { features, labels } = draw(columns, classes);
      const matrix = build(features);
      const outputs = classes > 2 ? classes : 1;
      const layout = planLayout(matrix, outputs);
      const { stride, storage } = layout;
      expect(storage.bytes).toBeLessThanOrEqual(cellBytes * 71 * (columns + SPARSE_COLUMNS));
      const arena = new Arena(solvers, layout.bytes + 2 ** 20);
      const targets = Float64Array.from(labels, (label) => (classes === 2 ? 2 * label - 1 : label));
      const { loss } = lossFittingOf("logistic").forKernel(targets, classes);
      const rows = new Rows(arena, { matrix, layout, intercept: true, loss, targets });
      const [x, out] = [arena.floats(layout.length), arena.floats(layout.length)];
      x.set(x.map((_, at) => (at % stride < outputs ? Math.sin(at) / 4 : 0)));
      const extended = features.map((row) => [...row, 1]);
      const weightsOf = (k) => range(0, columns).map((j) => x[j * stride + k]);
      const sumRows = (scales, power) =>
        x.map((_, at) =>
          total(
            extended.map((a, i) => scales[i * stride + (at % stride)] * a[Math.floor(at / stride)] ** power),
          ),
        );

      rows.values.ratios.fill(71);
      rows.gradient(out, rows.values.ratios, 0, x);
      const losses = extended.map((a, i) => {
        const scores = range(0, outputs - 1).map((k) => dot(a, weightsOf(k)));
        if (outputs === 1) scores.unshift(0);
        return Math.log(total(scores.map(Math.exp))) - scores[labels[i]];
      });
      expectClose(rows.values.losses, losses);
      expectClose(out, sumRows(rows.values.slopes, 1));
      rows.storeCurvatures();
      rows.diagonal(out);
      expectClose(out, sumRows(rows.curvatures, 2));
      expectClose(
        rows.squaredLengths(),
        features.map((a) => dot(a, a)),
      );
      rows.columnMaxima(out.fill(0));
      expect([...out.subarray(0, columns)]).toEqual(
        range(0, columns - 1).map((j) => Math.max(...features.map((a) => Math.abs(a[j])))),
      );

      const triangle = arena.floats(((columns + 1) * (columns + 2)) / 2);
      rows.gram(0, 1e9, triangle);
      const entry = (j, k) => total(extended.map((a, i) => rows.curvatures[i * stride] * a[j] * a[k]));
      for (const j of [1, SPARSE_COLUMNS, columns - 1, columns]) {
        const stored = triangle.subarray((j * (j + 1)) / 2, (j * (j + 3)) / 2 + 1);
        expectClose(
          stored,
          range(0, j).map((k) => entry(j, k)),
        );
      }
    },
  );
});

test.each([2, 5])("a Float32Array gives the bits of its numbers in 64 bits, with %i classes", (classes) => {
  for (const columns of [31, 201]) {
    const { features, labels } = draw(columns, classes);
    for (const options of [{ tolerance: 1e-10 }, { method: "sreda" }]) {
      const [narrow, wide] = [Float32Array, Float64Array].map((Type) =>
        fitSync({ features: dense(features, Type), labels }, options),
      );
      expect(narrow.report.status).toBe("converged");
      expect(narrow.weights).toEqual(wide.weights);
    }
  }
});
