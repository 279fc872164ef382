import type { Arena } from "../../wasm/arena.ts";
import { RowGroups } from "../../wasm/groups.ts";
import { createLossVector, type RowValues } from "../../wasm/row-values.ts";
import { Vectors } from "../../wasm/vectors.ts";
import type { Adversary, AdversaryKind } from "../adversary.ts";

/**
 * Between full passes the groups' losses are noisy estimates, and at a large ρ their maximiser jumps
 * about. So y goes only part of the way at each update: this many times the way in an epoch. Rates from 2 to 5 did about equally well.
 */
const TRACKING_RATE = 4;

/** The same adversary, weighing groups: it sees each group's mean loss, and a row gets its group's ratio. */
export function overGroups(kind: AdversaryKind, codes: Int32Array, count: number): AdversaryKind<RowValues> {
  return {
    ...kind,
    // A code and a derivative for each row, and seven floats for each group.
    bytes: 12 * codes.length + 56 * count,
    create: (arena, rows) => createGrouped(kind, arena, rows, new RowGroups(arena, rows, codes, count)),
  };
}

function createGrouped(kind: AdversaryKind, arena: Arena, rows: RowValues, groups: RowGroups): Adversary {
  const count = groups.totals.length;
  const items = createLossVector(arena, count);
  items.weights.set(groups.totals.map((total) => (total * count) / rows.losses.length));
  const inner = kind.create(arena, items);
  const vectors = new Vectors(arena);
  const tracked = { y: items.ratios, yBefore: arena.paddedFloats(count), losses: items.losses };
  const derivatives = arena.paddedFloats(rows.losses.length);
  const groupDerivatives = arena.paddedFloats(count);

  /** d ratio = sensitivity·(d loss + coefficient·mean(weight·sensitivity·d loss)), group by group. */
  function applyJacobian(coefficient: number): void {
    const { weights, sensitivities } = items;
    groups.average(groupDerivatives, derivatives);
    let total = 0;
    for (let g = 0; g < count; g++) total += weights[g] * sensitivities[g] * groupDerivatives[g];
    const shift = (coefficient * total) / count;
    for (let g = 0; g < count; g++) groupDerivatives[g] = sensitivities[g] * (groupDerivatives[g] + shift);
    groups.spread(derivatives, groupDerivatives);
  }

  /** The coupling is a weighted covariance of the groups' gradients. This is one group's deviation from their mean. */
  function writeFactor(group: number, coefficient: number): void {
    const { weights, sensitivities } = items;
    const share = weights[group] / count;
    const root = Math.sqrt(share * sensitivities[group]);
    for (let g = 0; g < count; g++) groupDerivatives[g] = root * coefficient * sensitivities[g];
    groupDerivatives[group] += root / share;
    groups.spread(derivatives, groupDerivatives);
  }

  return {
    dual: 0,
    weighting: { ...inner.weighting, groups },
    maximize() {
      groups.average(items.losses, rows.losses);
      const maximum = inner.maximize();
      groups.spread(rows.ratios, items.ratios);
      return maximum;
    },
    // No row moves its own ratio alone, so the rows' sensitivities stay 0.
    differentiate() {
      const { coefficient } = inner.differentiate();
      const moving = [...items.sensitivities.keys()].filter((g) => items.sensitivities[g] > 0);
      const general = {
        derivatives,
        apply: () => applyJacobian(coefficient),
        bound: (out: Float64Array) => groups.spread(out, items.sensitivities),
        rank: moving.length,
        factor: (k: number) => writeFactor(moving[k], coefficient),
      };
      return { coefficient: 0, dual: 0, general };
    },
    advance(epochs) {
      tracked.yBefore.set(items.ratios);
      inner.maximize();
      const share = Math.min(1, TRACKING_RATE * epochs);
      vectors.scale(items.ratios, share);
      vectors.addScaled(items.ratios, items.ratios, 1 - share, tracked.yBefore);
      return tracked;
    },
    createAscent() {
      const ascent = inner.createAscent?.();
      return (
        ascent && {
          ...ascent,
          adopt: (y) => groups.spread(rows.ratios, y),
          lossGradient: (u) => groups.average(u, rows.losses),
        }
      );
    },
  };
}
