import fc from "fast-check";
import { expect, test } from "vitest";
import { descendingOrder } from "../src/sort.ts";

test("the radix sort agrees with a stable sort by comparison", () => {
  const value = fc.oneof(
    fc.double({ noNaN: true }),
    fc.constantFrom(0, -0, 1, 1 + 2 ** -52, -1, -1 - 2 ** -52),
  );
  const property = fc.property(fc.array(value, { maxLength: 80 }), (values) => {
    const expected = [...values.keys()].sort(
      (a, b) => Number(values[a] < values[b]) - Number(values[a] > values[b]),
    );
    expect([...descendingOrder(Float64Array.from(values))]).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
