import { Threshold } from "../../wasm/threshold.ts";
import { type AdversaryKind, type Ascent, NO_COUPLING } from "../adversary.ts";

const noAscent: Ascent = {
  dimension: 0,
  concavity: 1,
  start() {},
  copyMaximizer() {},
  adopt() {},
  lossGradient() {},
  addOwnGradient() {},
  step() {},
};

/** No adversary: y stays at the centre, so it has no entries to store. */
export const uniform: AdversaryKind = {
  hasExactMaximizer: true,
  hasAscent: true,
  create(arena, { losses, weights, ratios }) {
    const threshold = new Threshold(arena, 0);
    ratios.fill(1);
    return {
      dual: 0,
      weighting: { kind: "Clipped", threshold },
      maximize: () => threshold.chiSquareValue(losses, ratios, weights),
      differentiate: () => NO_COUPLING,
      createAscent: () => noAscent,
    };
  },
};
