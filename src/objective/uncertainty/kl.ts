import type { AdversaryKind } from "../adversary.ts";

/** The penalty Σ y·log(y/p). Its gradient is unbounded at y = 0, so it has no player. */
export function kl(robustness: number): AdversaryKind {
  return {
    response: "exponential",
    scale: robustness,
    cap: Infinity,
    holdsThreshold: true,
    takesSteps: false,
    create: (rows) => ({
      tilt: 0,
      respond() {
        rows.threshold.exponentiate(rows.losses, rows.weights, rows.ratios);
        return rows.threshold.level;
      },
      bend(u) {
        rows.vectors.addScaled(rows.gains, rows.gains.fill(0), robustness, rows.ratios);
        rows.gradient(u, rows.gains, 0);
        return -1 / robustness;
      },
    }),
  };
}
