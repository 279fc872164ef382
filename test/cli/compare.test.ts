import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { COMPARED_METHODS, optionsFor, paperExperiment } from "../../src/cli/compare/grids.ts";
import { linePlot } from "../../src/cli/compare/line-plot.ts";
import { tune } from "../../src/cli/compare/tuning.ts";
import { fitSync, parseLibsvm, projectSimplex } from "../../src/index.ts";
import { scratchFolder } from "../scratch.ts";
import { LIBSVM, output, RECORDS, sreda, summary } from "./sreda.ts";

const { path, write } = scratchFolder();
const file = write("a&b", LIBSVM);

describe("--paper against Section 6 as printed", () => {
  const n = RECORDS.length;
  const signed = RECORDS.map(({ size, noise, kept }) => [size, noise].map((a) => (kept === "yes" ? a : -a)));
  const total = (values) => values.reduce((a, b) => a + b);
  const losses = (x) => signed.map((a) => Math.log(1 + Math.exp(-(a[0] * x[0] + a[1] * x[1]))));

  function f(x, y) {
    const V = (0.5 / n ** 2) * total(y.map((yi) => (n * yi - 1) ** 2));
    const g = 1e-3 * total(x.map((xj) => (10 * xj ** 2) / (1 + 10 * xj ** 2)));
    return total(losses(x).map((l, i) => y[i] * l - V + g)) / n;
  }

  function gradient(of, at, h = 1e-5) {
    const moved = (j, by) => of(at.map((value, k) => (k === j ? value + by : value)));
    return at.map((_, j) => (moved(j, h) - moved(j, -h)) / (2 * h));
  }

  const phi = (x) => f(x, [...projectSimplex(losses(x).map((l) => (1 + l) / n))]);

  test("the curve is that of GDA on the printed formula, with the printed steps", () => {
    const [{ setting, history }] = summary(
      "compare",
      file,
      "--paper",
      "--methods",
      "gda",
      "--max-epochs",
      "12",
    ).results;
    let [x, y] = [[0, 0], Array(n).fill(1 / n)];
    // The first epoch measures the start, and each later one takes a step.
    expect(history.map(({ epochs }) => epochs)).toEqual([1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
    for (const { objective, gradientNorm } of history) {
      expect(objective / phi(x)).toBeCloseTo(1, 7);
      expect(gradientNorm / Math.hypot(...gradient(phi, x))).toBeCloseTo(1, 5);
      const [inX, inY] = [gradient((at) => f(at, y), x), gradient((at) => f(x, at), y)];
      x = x.map((value, j) => value - setting.stepX * inX[j]);
      y = [...projectSimplex(y.map((value, i) => value + setting.stepY * inY[i]))];
    }
  });

  test("the proximal weight is that of the printed formula", () => {
    const setting = {
      stepX: 1,
      stepY: 1,
      proximal: 1,
      momentum: 0.2,
      rounds: 20,
      descentSteps: 10,
      iterations: 1,
    };
    const x = [
      ...fitSync(parseLibsvm(LIBSVM), optionsFor(paperExperiment(n), "minimax-ppa", setting)).weights,
    ];
    const pull = gradient(phi, x).map((slope, j) => slope + 2 * setting.proximal * x[j]);
    expect(Math.hypot(...pull)).toBeLessThan(1e-4 * Math.hypot(...gradient(phi, [0, 0])));
  });

  test("SREDA has its loops and its start", () => {
    const grid = paperExperiment(1001).grid("sreda-paper");
    expect(
      new Set(grid.map(({ smallBatch, period, innerSteps }) => [smallBatch, period, innerSteps].join())),
    ).toEqual(new Set(["10,101,101", "100,11,11", "200,6,6"]));
    expect(grid[0]).toMatchObject({ startRounds: 5, startSteps: 20 });
  });
});

test("every method makes progress, and is drawn in both panels", () => {
  const { results } = summary("compare", file, "--plot", path("plot.svg"));
  expect(results.map(({ method }) => method)).toEqual(Object.keys(COMPARED_METHODS));
  for (const { gradientNorm, history } of results)
    expect(gradientNorm).toBeLessThan(history[0].gradientNorm / 3);
  const svg = readFileSync(path("plot.svg"), "utf8");
  expect(svg.match(/d="M[\d, ]+h0"/g)).toHaveLength(2 * results.length);
  expect(svg).toContain("a&#38;b");
});

test("prints a table, and refuses what it cannot compare", () => {
  expect(output("compare", file, "--methods", "gda")).toMatch(/^gda +η \S+ λ /m);
  expect(sreda(["compare", file, "--paper", "--robustness", "2"]).stderr).toMatch(/takes no --robustness/);
  expect(sreda(["compare", file, "--robustness", "0"]).status).toBe(2);
  expect(sreda(["compare", file, "--max-epochs", "inf"]).stderr).toMatch(/must be finite/);
  expect(sreda(["compare", file, "--plot", path("plot.png")]).stderr).toMatch(/writes SVG/);
});

test("--replay gives the same curves without the grids", () => {
  const tuned = summary("compare", file, "--paper", "--methods", "sgda,minimax-ppa");
  const saved = write("tuned.json", JSON.stringify(tuned));
  const replayed = summary("compare", file, "--paper", "--replay", saved);
  const curves = ({ results }) =>
    results.map(({ history }) => history.map(({ gradientNorm }) => gradientNorm));
  expect(curves(replayed)).toEqual(curves(tuned));
  expect(replayed.results.map(({ settingsTried }) => settingsTried)).toEqual([1, 1]);
  expect(sreda(["compare", file, "--replay", saved, "--methods", "gda"]).stderr).toMatch(/no result for gda/);
  expect(sreda(["compare", file, "--replay", file]).stderr).toMatch(/not the output of sreda compare --json/);
});

test("where runs are long, pilot runs leave one λ for each η", async () => {
  const experiment = paperExperiment(RECORDS.length);
  const runs = [];
  const search = { data: parseLibsvm(LIBSVM), experiment, maxEpochs: 300, onRun: (line) => runs.push(line) };
  const grid = [1, 0.01].flatMap((stepX) => [1000, 0.001].map((stepY) => ({ stepX, stepY, smallBatch: 1 })));
  const { setting, epochs } = await tune(search, "sgda", grid);
  expect(runs.filter((line) => line.includes("pilot run"))).toHaveLength(4);
  expect(runs.at(-1)).toBe("sgda: run 2 of 2");
  // The longer step leads after a pilot run, but its noise tells in a full run.
  expect(setting.stepX).toBe(0.01);
  expect(epochs).toBeGreaterThan(290);
});

test("a plot places points by its scales, and passes over those that it cannot", () => {
  const line = [
    [0, 1],
    [5, 0.1],
    [6, 0],
    [7, NaN],
    [10, 0.01],
  ];
  const panel = { x: { label: "x" }, y: { label: "y", log: true }, lines: [line, []] };
  const svg = linePlot({ title: "<script>", series: [{ name: "a" }, { name: "b" }], panels: [panel] });
  expect(svg).toContain('d="M70,40 255,170 440,300h0"');
  expect(svg).not.toMatch(/NaN|Infinity|<script/);
});
