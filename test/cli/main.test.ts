import { expect, test } from "vitest";
import manifest from "../../package.json";
import { lines, output, sreda } from "./sreda.ts";

test("help and the version go to standard output", () => {
  expect(output("--help")).toMatch(/sreda fit.*sreda predict.*sreda compare.*sreda demo/s);
  expect(output("help", "fit")).toContain("--max-epochs N");
  expect(output("--version")).toBe(`${manifest.version}\n`);
});

test("no command, or an unknown one, exits 2", () => {
  expect(sreda([])).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("Usage") });
  expect(sreda(["train"])).toMatchObject({ status: 2, stderr: expect.stringContaining('"train"') });
});

test("in the demo, robustness costs log loss before the shift and saves it after", () => {
  const rows = lines(output("demo")).filter((line) => /^\d+%/.test(line));
  const losses = rows.map((line) => line.split(/ +/).slice(-2).map(Number));
  const gains = losses.map(([ordinary, robust]) => ordinary - robust);
  expect(gains[0]).toBeLessThan(0);
  expect(gains.at(-1)).toBeGreaterThan(0.05);
});
