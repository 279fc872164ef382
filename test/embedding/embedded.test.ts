import fc from "fast-check";
import { expect, test } from "vitest";
import { embed } from "../../scripts/embed-wasm.mjs";
import { bytesOf } from "../../src/host/embedded.ts";
import { fitSync, parseCsv, parseLibsvm } from "../../src/index.ts";
import { LIBSVM, RECORDS, toCsv } from "../cli/sreda.ts";

test("any bytes come back from their embedded text", () => {
  const comesBack = (bytes) => {
    const source = embed("binary", bytes);
    expect(bytesOf(JSON.parse(source.slice(source.indexOf("= {") + 2, -2)))).toEqual(bytes);
  };
  fc.assert(fc.property(fc.uint8Array({ maxLength: 2000, size: "max" }), comesBack), {
    seed: 1,
    numRuns: 30,
  });
});

test("the parsers and the solvers take over each other's memory without a trace", () => {
  const csv = toCsv(Array(100).fill(RECORDS).flat());
  const round = () => [
    fitSync(parseCsv(csv, { label: "kept" })).weights,
    fitSync(parseLibsvm(LIBSVM.repeat(100))).weights,
  ];
  const first = round();
  expect([round(), round()]).toEqual([first, first]);
});
