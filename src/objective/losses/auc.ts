import type { AdversaryKind } from "../adversary.ts";

const CONCAVITY = 1 / 4;

/**
 * AUC's square loss as a minimax problem in one scalar α (Ying, Wen and Lyu 2016), with their two class
 * centres folded into the intercept. With targets t = ±½, errors e = z − t and the classes weighted alike,
 *
 *     f = mean(e²/2 + α·t·e) − α²/8,
 *
 * and at the best α and intercept this is a quarter of the mean of (1 − z₊ + z₋)² over all pairs.
 */
export const aucTilt: AdversaryKind = {
  response: "tilt",
  scale: 0,
  cap: Infinity,
  // Holding α, unlike holding a threshold, bounds Φ from below, and the periods would overshoot in turn.
  holdsThreshold: false,
  takesSteps: true,
  create(rows) {
    const { vectors, ratios, slopes, layout } = rows;
    const weightedTargets = rows.arena.floats(layout.rows);
    const pull = () => vectors.dot(weightedTargets, slopes) / layout.rows;
    vectors.multiply(weightedTargets, rows.weights, rows.targets);
    ratios.fill(1);
    let tilt = 0;
    return {
      get tilt() {
        return tilt;
      },
      respond() {
        tilt = pull() / CONCAVITY;
        return rows.chiSquareValue() + (CONCAVITY * tilt * tilt) / 2;
      },
      bend(u) {
        rows.gradient(u, rows.gains, 1);
        return 1 / CONCAVITY;
      },
      player: {
        dimension: 1,
        concavity: CONCAVITY,
        start() {},
        copyResponse: (y) => void y.fill(tilt),
        dataGradient(at, out) {
          rows.gradient(out.x, ratios, at.y[0], at.x);
          out.y[0] = pull();
        },
        addOwnGradient: (y, sign, u) => vectors.addScaled(u, u, -sign * CONCAVITY, y),
        ascend: (y, step, u) => vectors.addScaled(y, y, step, u),
      },
    };
  },
};
