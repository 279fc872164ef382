import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { holdOut } from "../../src/cli/holdout.ts";
import { fitSync, Model, parseCsv } from "../../src/index.ts";
import { scratchFolder } from "../scratch.ts";
import { LIBSVM, RECORDS, sreda, summary, toCsv, words } from "./sreda.ts";

const { path, write } = scratchFolder();

test("each class and group gives its share, to within a row, and no class leaves the training rows", () => {
  const row = fc.record({ label: fc.integer({ min: 0, max: 5 }), group: fc.constantFrom("a", "b", "c") });
  const cases = [
    fc.array(row, { minLength: 30, maxLength: 90 }),
    fc.double({ min: 0.1, max: 0.9, noNaN: true }),
  ];
  const holds = (rows, share) => {
    const [labels, groups] = ["label", "group"].map((key) => rows.map((row) => row[key]));
    const { training, heldOut } = holdOut({ features: rows.map((_, i) => [i]), labels, groups }, share, {});
    const held = heldOut.features.flat();
    expect(held).toEqual([...rows.keys()].filter((i) => training.weights[i] === 0));
    expect(new Set(labels.filter((_, i) => !held.includes(i)))).toEqual(new Set(labels));
    for (const { label, group } of rows) {
      const stratum = [...rows.keys()].filter((i) => labels[i] === label && groups[i] === group);
      const taken = stratum.filter((i) => held.includes(i)).length;
      // One more may be kept back for a class that would otherwise vanish.
      expect(taken - share * stratum.length).toSatisfy((excess) => excess <= 1 && excess >= -2);
    }
  };
  fc.assert(fc.property(...cases, holds), { seed: 1, numRuns: 50 });
});

test("the model never sees the held-out rows, and is scored on them", () => {
  const csv = toCsv(RECORDS);
  const flags = words("--label kept --holdout 25% --seed 3 --tolerance 1e-10");
  const found = summary("fit", write("table.csv", csv), "-o", path("model.json"), ...flags);
  const { weights } = holdOut(parseCsv(csv, { label: "kept" }), 0.25, { seed: "3" }).training;
  const [held, kept] = [0, 1].map((weight) => RECORDS.filter((_, i) => weights[i] === weight));
  const saved = Model.fromJSON(readFileSync(path("model.json")));
  const expected = fitSync(kept, { label: "kept", tolerance: 1e-10 });
  expect([...saved.weights]).toEqual([...expected.weights].map((weight) => expect.closeTo(weight, 7)));
  expect(found).toMatchObject({
    rows: 90,
    holdoutRows: 30,
    train: saved.evaluate(kept),
    holdout: saved.evaluate(held),
  });
  expect(holdOut(parseCsv(csv, { label: "kept" }), 0.25, { seed: "4" }).training.weights).not.toEqual(
    weights,
  );
});

test("it goes with --test, --cv and a regression", () => {
  const rows = write("rows", LIBSVM);
  const { stdout } = sreda(["fit", rows, "--test", rows, ...words("--loss squared --holdout 0.2 --cv 2")]);
  expect(stdout).toMatch(/96 rows and 24 held out.*train +holdout +test\nRMSE/s);
});

test.each([
  ["20", /between 0 and 1, such as 0.2/],
  ["0", /between 0 and 1/],
  ["0.001", /leaves no row to hold out/],
])("--holdout %s is refused", (share, message) => {
  expect(sreda(["fit", "-", "--holdout", share], { input: LIBSVM })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test("amounts taken for classes are named as the cause", () => {
  const input = RECORDS.map(({ size }, i) => `${i + 0.5} 1:${size}`).join("\n");
  expect(sreda(["fit", "-", "--holdout", "0.2"], { input }).stderr).toContain("use --loss squared");
});
