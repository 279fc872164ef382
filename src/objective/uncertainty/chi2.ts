import type { Rows } from "../../wasm/linear/rows.ts";
import { Threshold } from "../../wasm/threshold.ts";
import type { AdversaryKind, Player } from "../adversary.ts";

/** y is stored as y/p, so a step is Euclidean in the metric of the penalty; with equal weights, plainly so. */
function player(rows: Rows, robustness: number, cap: number): Player {
  const { vectors, weights } = rows;
  const count = rows.layout.rows;
  const projection = new Threshold(rows.arena, 1, cap);
  const unequalWeights = weights.some((weight) => weight !== 1) ? weights : undefined;
  return {
    dimension: count,
    concavity: count / robustness,
    start: (y) => void y.fill(1),
    copyResponse: (y) => y.set(rows.ratios),
    dataGradient(at, out) {
      rows.gradient(out.x, at.y, 0, at.x);
      out.y.set(rows.losses);
    },
    // This leaves out the constant 1/ρ, which the projection would remove.
    addOwnGradient: (y, sign, u) => vectors.addScaled(u, u, -sign / robustness, y),
    ascend(y, step, u) {
      vectors.addScaled(y, y, step * count, u);
      projection.project(y, unequalWeights, count, y);
    },
  };
}

/** The penalty ½Σ(y − p)²/p, with y ≤ cap·p. A finite cap makes it the smoothed CVaR of the worst 1/cap. */
export function chi2(robustness: number, cap = Infinity): AdversaryKind {
  return {
    response: "clipped",
    scale: robustness,
    cap,
    holdsThreshold: true,
    takesSteps: true,
    create(rows) {
      const { threshold, losses, weights, ratios, gains } = rows;
      let stored: Player | undefined;
      return {
        tilt: 0,
        respond() {
          threshold.project(losses, weights, losses.length, ratios);
          return rows.chiSquareValue();
        },
        bend(u) {
          const total = threshold.gains(ratios, weights, gains);
          if (total === 0) return 0;
          rows.gradient(u, gains, 0);
          return -losses.length / total;
        },
        get player() {
          stored ??= player(rows, robustness, cap);
          return stored;
        },
      };
    },
  };
}
