import { expect, test } from "vitest";
import manifest from "../../package.json";
import { lines, output, sreda } from "./sreda.ts";

test("help and the version go to standard output", () => {
  expect(output("--help")).toMatch(/sreda fit.*sreda evaluate.*sreda predict.*sreda compare.*sreda demo/s);
  expect(output("help", "fit")).toContain("--max-epochs N");
  expect(output("--version")).toBe(`${manifest.version}\n`);
});

test("no command, or an unknown one, exits 2", () => {
  expect(sreda([])).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("Usage") });
  expect(sreda(["train"])).toMatchObject({ status: 2, stderr: expect.stringContaining('"train"') });
});

test.each([
  ["fti", /did you mean fit\?/],
  ["eval", /did you mean evaluate\?/],
  ["train", /did you mean fit\?/],
  ["package.json", /did you mean sreda fit package.json\?/],
  ["banana", /"banana"; the commands are/],
  ["fit rows --hold-out 0.2", /did you mean --holdout\?/],
  ["fit rows --gruops a", /did you mean --groups\?/],
  ["fit rows -out model.json", /unknown flag -out; did you mean --out\?/],
  ["fit rows --target y", /did you mean --label\?/],
  ["fit rows --constructor", /unknown flag --constructor; sreda fit --help/],
  ["fit rows --loss sqaured", /did you mean squared\?/],
  ["predict model rows -o file", /unknown flag -o; sreda predict --help/],
])("sreda %s gets a suggestion only if there is a good one", (typed, message) => {
  expect(sreda(typed.split(" "))).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test.each(["0", "1", "2"])("the demo's small group gains much, for a little of the mean: seed %s", (seed) => {
  const text = lines(output("demo", "--seed", seed));
  const accuracies = (name) =>
    text
      .find((line) => line.startsWith(name))
      .match(/[\d.]+(?=% )/g)
      .slice(-2)
      .map(Number);
  const [small, mean] = [accuracies("business ("), accuracies("mean over")];
  expect(small[0]).toBeLessThan(60);
  expect(small[1]).toBeGreaterThan(small[0] + 25);
  expect(mean[0] - mean[1]).toSatisfy((price) => price > 0 && price < 5);
});
