import { expect, test } from "vitest";
import { fit, fitSync } from "../../../src/index.ts";
import { generate } from "../../support.ts";

const small = generate();
const large = generate({ rows: 3000, columns: 20, seed: 2 });
const options = { method: "sreda" };
const alone = () => [small, large].map((data) => fitSync(data, options).weights);

test("a larger fit inside a callback leaves both results as if alone", () => {
  let inner;
  const outer = fitSync(small, {
    ...options,
    onProgress() {
      inner = fitSync(large, options);
    },
  });
  expect([outer.weights, inner.weights]).toEqual(alone());
});

test("two async fits at once give each result as if alone", async () => {
  const models = await Promise.all([small, large].map((data) => fit(data, options)));
  expect(models.map(({ weights }) => weights)).toEqual(alone());
});

test("memory left by a fit that threw does not reach the next", () => {
  const expected = alone();
  const failure = new Error("from the callback");
  const onProgress = ({ epochs }) => {
    if (epochs > 5) throw failure;
  };
  expect(() =>
    fitSync(generate({ rows: 3100, columns: 21, scale: 1e9 }), { ...options, onProgress }),
  ).toThrow(failure);
  expect(alone()).toEqual(expected);
});

test("the data may change once fit has been called, and a model holds no Wasm memory", async () => {
  const data = structuredClone(small);
  const pending = fit(data, options);
  data.features[0].fill(NaN);
  const { weights } = await pending;
  expect([weights, weights.buffer.byteLength]).toEqual([alone()[0], 8 * 5]);
});
