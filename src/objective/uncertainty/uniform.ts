import type { AdversaryKind } from "../adversary.ts";

/** No adversary: y stays at the centre, so it has no entries to store. */
export const uniform: AdversaryKind = {
  response: "clipped",
  scale: 0,
  cap: Infinity,
  holdsThreshold: true,
  takesSteps: true,
  create(rows) {
    rows.ratios.fill(1);
    return {
      tilt: 0,
      respond: () => rows.chiSquareValue(),
      bend: () => 0,
      player: {
        dimension: 0,
        concavity: 1,
        start() {},
        copyResponse() {},
        dataGradient: (at, out) => rows.gradient(out.x, rows.ratios, 0, at.x),
        addOwnGradient() {},
        ascend() {},
      },
    };
  },
};
