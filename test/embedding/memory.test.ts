import { freemem } from "node:os";
import { expect, test } from "vitest";
import { inNode } from "./consumer.ts";
import { GENERATE, MIXED } from "./programs.ts";

const MIB = 2 ** 20;
const available = process.availableMemory?.() ?? freemem();

test("nested and concurrent fits give each result as if alone", async () => {
  const { alone, nested, together } = await inNode(`
    import { fit, fitSync } from "sreda";
    ${GENERATE}
    const [small, large] = [generate(60, 3), generate(3000, 20)];
    const options = { method: "sreda" };
    const weights = (models) => models.map((model) => [...model.weights]);
    const alone = weights([small, large].map((data) => fitSync(data, options)));
    let inner;
    const outer = fitSync(small, { ...options, onProgress: () => (inner = fitSync(large, options)) });
    const together = weights(await Promise.all([small, large].map((data) => fit(data, options))));
    console.log(JSON.stringify({ alone, nested: weights([outer, inner]), together }));
  `);
  expect(alone.map((weights) => weights.length)).toEqual([3, 20]);
  expect({ nested, together }).toEqual({ nested: alone, together: alone });
});

test("memory levels off over 10,000 small fits, half of them ended by a callback that throws", async () => {
  const { thrown, early, late } = await inNode(
    `
    import { fitSync } from "sreda";
    ${GENERATE}
    ${MIXED}
    const onProgress = () => { throw new Error("enough"); };
    let thrown = 0;
    function fitMany(count) {
      for (let i = 0; i < count; i++) {
        try {
          fitSync(mixed(i), { maxEpochs: 3, ...(i % 2 && { onProgress }) });
        } catch (error) {
          thrown += error.message === "enough";
        }
      }
      gc(), gc();
      return process.memoryUsage().rss;
    }
    const early = fitMany(2000);
    const late = fitMany(8000);
    console.log(JSON.stringify({ thrown, early, late }));
  `,
    ["--expose-gc"],
  );
  expect(thrown).toBe(5000);
  // Keeping even one 64 kB page of each fit would add 500 MiB.
  expect((late - early) / MIB).toBeLessThan(64);
});

test.skipIf(available < 5000 * MIB)("data past 2 GiB gives the right answer", async () => {
  // Each of 512 patterns fills one run of rows, so the fit equals that of the patterns alone, and the last
  // runs lie past 2 GiB.
  const { bytes, small, large } = await inNode(`
    import { fitSync } from "sreda";
    ${GENERATE}
    const [patterns, columns, copies] = [512, 128, 4400];
    const { features, labels } = generate(patterns, columns);
    const source = Int8Array.from(features.values, (value) => value * 4 + Math.sign(value));
    const values = new Int8Array(source.length * copies);
    for (let i = 0; i < patterns * copies; i++) {
      const start = Math.floor(i / copies) * columns;
      values.set(source.subarray(start, start + columns), i * columns);
    }
    const options = { regularizer: { kind: "l2", strength: 10 }, tolerance: 1e-6 };
    const small = fitSync({ features: { ...features, values: source }, labels }, options);
    const large = fitSync({
      features: { rows: patterns * copies, columns, values },
      labels: Int8Array.from({ length: patterns * copies }, (_, i) => labels[Math.floor(i / copies)]),
    }, options);
    console.log(JSON.stringify({ bytes: process.resourceUsage().maxRSS * 1024 - values.length, small, large }));
  `);
  expect(bytes).toBeGreaterThan(2048 * MIB);
  expect(large.report.status).toBe("converged");
  expect(large.report.objective).toBeCloseTo(small.report.objective, 9);
  expect(large.weights).toEqual(small.weights.map((weight) => expect.closeTo(weight, 6)));
});

test.each([
  ["too many entries", "{ rows: 2 ** 20, columns: 1024, values: { length: 2 ** 30 } }", "[0, 1]"],
  [
    "too many coefficients",
    "{ rows: 40, columns: 2 ** 24, indptr: Array(41).fill(0), indices: [], values: [] }",
    "Array.from({ length: 40 }, (_, i) => 'class ' + (i % 20))",
  ],
])("data past what Wasm can address is refused before memory is taken: %s", async (_, features, labels) => {
  const { code, message, peak } = await inNode(`
    import { fit } from "sreda";
    const { code, message } = await fit({ features: ${features}, labels: ${labels} }).catch((error) => error);
    console.log(JSON.stringify({ code, message, peak: process.resourceUsage().maxRSS * 1024 }));
  `);
  expect({ code, message }).toEqual({ code: "TOO_LARGE", message: expect.stringMatching(/4 GiB/) });
  expect(peak / MIB).toBeLessThan(500);
});
