import fc from "fast-check";
import { expect, test } from "vitest";
import { fitSync } from "../../../src/index.ts";
import { range } from "../../support.ts";
import { customers } from "./samples.ts";

const records = customers(60).map((record, i) => ({ ...record, visits: i % 9 ? record.visits : null }));
const options = { label: "churn", splines: ["value"], verbatim: ["plan"] };
const model = fitSync(records, options);

/** With a second row, the record is read as any table is. */
const inBatch = (record) => model.decisionFunction([record, record]).subarray(0, 1);

function outcome(call) {
  try {
    return call();
  } catch (error) {
    return error.message;
  }
}

test("one record gets the score or the error that it gets in a batch", () => {
  const odd = fc.constantFrom(
    null,
    undefined,
    NaN,
    Infinity,
    "",
    "NA",
    " 12 ",
    "$1,200.50",
    "köln",
    3n,
    true,
    "pro",
    1e308,
    new Date(0),
  );
  const changes = fc.dictionary(fc.constantFrom("spend", "city", "visits", "plan", "value", "Spend"), odd, {
    maxKeys: 2,
  });
  fc.assert(
    fc.property(fc.constantFrom(...records), changes, (base, changed) => {
      const record = { ...base, ...changed };
      const expected = outcome(() => inBatch(record));
      expect(outcome(() => model.decisionFunction(record))).toEqual(expected);
      expect(outcome(() => model.decisionFunction([record]))).toEqual(expected);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("a long run of records with ever new cells keeps its scores", () => {
  const run = range(0, 5000).map((i) => ({
    ...records[i % 60],
    spend: `${i}`,
    city: i % 2 ? `town ${i}` : "Köln",
  }));
  const scores = run.map((record) => model.decisionFunction(record));
  expect(scores.map(([score]) => score)).toEqual(Array.from(model.decisionFunction(run)));
});
