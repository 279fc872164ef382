import type { Adversary, AdversaryKind } from "../../objective/adversary.ts";
import type { Random } from "../../random.ts";
import { weightedMean } from "../../vector.ts";
import type { Arena } from "../../wasm/arena.ts";
import { createRowValues, type RowValues } from "../../wasm/row-values.ts";
import type { NetworkPredictor } from "./predictor.ts";

/** With fewer rows, the four that a fold holds out could tell nothing. */
const LEAST_ROWS = 20;
/** A fifth of the rows is held out at a time, and a tenth once that is this many. */
const ENOUGH_ROWS = 500;

export interface HoldOutParts {
  arena: Arena;
  predictor: NetworkPredictor;
  adversary: AdversaryKind<RowValues>;
  /** Each row's group, if there are groups. */
  groups?: Int32Array;
  hasClasses: boolean;
  random: Random;
}

/** Keeps one fold of the rows out of training, by a weight of 0, and measures the objective on it. */
export class HoldOut {
  /** Whether there are rows to spare. */
  readonly isPossible: boolean;
  /** Whether one fold is too few rows to go by. */
  readonly isSmall: boolean;
  private readonly parts: number;
  /** The rows that may be held out, in an order that spreads groups and labels evenly over the folds. */
  private readonly candidates: number[];
  private readonly weights: Float64Array;
  private adversary?: Adversary;

  constructor(private readonly given: HoldOutParts) {
    const { predictor, groups, hasClasses, random } = given;
    const { targets, weights, order } = predictor.rows;
    const draws = targets.map(random);
    const byGroup = (a: number, b: number) => (groups ? groups[a] - groups[b] : 0);
    const sorted = Array.from(order).sort(
      (a, b) => byGroup(a, b) || targets[a] - targets[b] || draws[a] - draws[b],
    );
    const alike = (a: number, b?: number) =>
      b !== undefined && byGroup(a, b) === 0 && !(hasClasses && targets[a] !== targets[b]);
    // The only row of its class or group is always trained on. Neighbours fall in different folds.
    this.candidates = sorted.filter((row, k) => alike(row, sorted[k - 1]) || alike(row, sorted[k + 1]));
    const count = this.candidates.length;
    this.parts = count >= 10 * ENOUGH_ROWS ? 10 : 5;
    this.isPossible = count >= LEAST_ROWS;
    this.isSmall = count < 5 * ENOUGH_ROWS;
    this.weights = weights.slice();
  }

  /** Holds out one fold, or with none restores every row. Each group keeps its total weight. */
  select(fold?: number): void {
    const { arena, predictor, groups, adversary } = this.given;
    const { weights, targets } = predictor.rows;
    weights.set(this.weights);
    predictor.heldOut = undefined;
    if (fold === undefined) return;
    // From the middle on, so that the first fold is not the smallest label of every five.
    const place = (fold + 2) % this.parts;
    const order = Int32Array.from(this.candidates.filter((_, k) => k % this.parts === place));
    for (const row of order) weights[row] = 0;
    const [whole, kept] = [this.weights, weights].map((values) => {
      const totals: number[] = [];
      values.forEach((weight, i) => {
        const group = groups?.[i] ?? 0;
        totals[group] = (totals[group] ?? 0) + weight;
      });
      return totals;
    });
    for (let i = 0; i < weights.length; i++) weights[i] *= whole[groups?.[i] ?? 0] / kept[groups?.[i] ?? 0];
    const rows = createRowValues(arena, { targets, weights: this.weights }, order, 0);
    const total = rows.weights.reduce((sum, weight) => sum + weight);
    for (let t = 0; t < order.length; t++) rows.weights[t] *= order.length / total;
    predictor.heldOut = rows;
    this.adversary = groups && adversary.create(arena, rows);
  }

  /**
   * The loss at the last full pass, on the training rows and on the held-out ones; NaN if none are. `robustLoss` is
   * the first as the adversary weighs it. With groups that is what counts. With single rows the mean judges better,
   * since the few worst held-out rows would call for a penalty that costs all the others.
   */
  losses(robustLoss: number): { training: number; heldOut: number } {
    const { rows, heldOut } = this.given.predictor;
    if (!heldOut) return { training: NaN, heldOut: NaN };
    if (this.adversary) return { training: robustLoss, heldOut: this.adversary.maximize() };
    return {
      training: weightedMean(rows.losses, rows.weights),
      heldOut: weightedMean(heldOut.losses, heldOut.weights),
    };
  }
}
