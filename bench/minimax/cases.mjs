// The benchmark's problems by name. Each entry builds its case when called, or gives undefined without its data.
import { existsSync, readFileSync } from "node:fs";
import * as analytic from "./problems/analytic.mjs";
import { drawnFrom, withNoise } from "./problems/forms.mjs";
import * as games from "./problems/games.mjs";
import * as learning from "./problems/learning.mjs";
import { adversarialTraining, spirals, worstClass } from "./problems/networks.mjs";

const { generatedRows } = learning;

/** Builds a case from the rows of a LIBSVM file in the folder SREDA_DATA. */
const fromFile = (name, columns, build) => () => {
  const path = `${process.env.SREDA_DATA}/${name}`;
  if (!existsSync(path)) return undefined;
  const read = (line) => {
    const [label, ...cells] = line.trim().split(/\s+/);
    const input = new Float64Array(columns);
    for (const [index, value] of cells.map((cell) => cell.split(":"))) input[index - 1] = Number(value);
    return { input, label: Number(label) };
  };
  return build(readFileSync(path, "utf8").trim().split("\n").map(read));
};

const threeLetters = (rows) =>
  [0, 1, 2].flatMap((group) => {
    const own = rows.filter(({ label }) => label === group + 1);
    return own.slice(0, 200).map(({ input }) => ({ input, group }));
  });
const signed = (rows) => rows.map(({ input, label }) => ({ input, label: label === 1 ? 1 : -1 }));

/** Finite sums that are strongly concave in y. */
export const sums = {
  "flat y": analytic.flatY,
  Rosenbrock: analytic.rosenbrock,
  "quadratic, spread 10²": () => analytic.spreadQuadratic(20, 10),
  "quadratic, spread 10⁶": () => analytic.spreadQuadratic(20, 1e3),
  "quadratic, spread 10⁴, 300 entries": () => analytic.spreadQuadratic(300, 100),
  "quadratic, spread 10⁴, rotated": () => analytic.rotatedQuadratic(20, 100),
  "time-scale quadratic": analytic.timeScaleQuadratic,
  "Powell singular": analytic.powellSingular,
  Wood: analytic.wood,
  "Rosenbrock in a box": analytic.boxedRosenbrock,
  "CB2, smoothed": () => analytic.cb2(0.01),
  "matrix game, softmax": analytic.softmaxGame,
  "matrix game, projected": () => analytic.matrixGame(0.1),
  "robust logistic": () => learning.robustLogistic(generatedRows(500, 20)),
  "robust logistic, mushrooms": fromFile("mushrooms", 112, (rows) =>
    learning.robustLogistic(signed(rows), 0.01),
  ),
  AUC: () => learning.auc(generatedRows(20000, 20, 1, 1)),
  "policy evaluation": () => learning.policyEvaluation(2000, 10),
  "robust least squares": () => learning.robustLeastSquares(generatedRows(300, 30, 30)),
  "group DRO": () => learning.groupLogistic(20000, 10, 0.1),
  WGAN: () => learning.wgan(0.002),
  "worst class, network": () => worstClass(spirals(150, 2), 8, 0.1),
  "worst class, network, letter": fromFile("letter.scale", 16, (rows) =>
    worstClass(threeLetters(rows), 8, 0.1),
  ),
  "adversarial training": () => adversarialTraining(spirals(60, 2), 4),
  Beale: analytic.beale,
  "Brown badly scaled": analytic.brownBadlyScaled,
  "Box 3-D": analytic.boxThreeDimensional,
  "MAXQUAD, smoothed": () => analytic.maxquad(0.1),
  "Goffin, smoothed": () => analytic.goffin(20, 0.1),
  "two balls": analytic.twoBalls,
  "Huber dual": () => learning.huberDual(generatedRows(400, 15, 5)),
  "group DRO, unscaled": () => learning.groupLogistic(1000, 40, 0.01, 30),
  "AUC, german": fromFile("german.numer", 24, (rows) => learning.auc(signed(rows))),
};

/** Finite sums that are not. */
export const saddles = {
  "Hock-Schittkowski 43": games.hockSchittkowski43,
  Forsaken: games.forsaken,
  bilinear: games.bilinear,
  "matrix game": () => analytic.matrixGame(0),
  CB2: () => analytic.cb2(0),
  "worst class, network, linear in y": () => worstClass(spirals(150, 2), 8, 0),
  "Dirac GAN": games.diracGan,
  "Hock-Schittkowski 71": games.hockSchittkowski71,
  MAXQUAD: () => analytic.maxquad(0),
};

export const streams = {
  "noisy McCormick": () => withNoise(analytic.mcCormick(), 0.01, 1e-3),
  "noisy quadratic, spread 10²": () => withNoise(analytic.spreadQuadratic(20, 10), 0.1, 0.02),
  "noisy Rosenbrock": () => withNoise(analytic.rosenbrock(), 0.01, 0.01),
  "WGAN stream, μ = 0.2": () => learning.wganStream(0.2, 0.01),
  "WGAN stream, μ = 0.002": () => learning.wganStream(0.002, 0.1),
  "policy evaluation stream": () => drawnFrom(learning.policyEvaluation(300, 5), 3e-3),
  "AUC stream": () => drawnFrom(learning.auc(generatedRows(400, 10, 1, 1)), 0.01),
  "worst class, network stream": () => drawnFrom(worstClass(spirals(150, 2), 8, 1), 0.03),
  "group DRO stream": () => drawnFrom(learning.groupLogistic(400, 10, 1), 0.01),
  "noisy matrix game": () => withNoise(analytic.matrixGame(1, 10), 0.1, 0.01),
  "noisy quadratic, rotated": () => withNoise(analytic.rotatedQuadratic(10, 5), 0.1, 0.01),
};
