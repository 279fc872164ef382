import { drawIndex, type Random } from "../../random.ts";
import type { RowValues } from "../../wasm/row-values.ts";

/** Importance sampling gets this many draws for each uniform one. The uniform ones bound a row's correction. */
const IMPORTANCE = 2;

/**
 * Draws rows by how much they can change the gradient. A row that is classified well, or that the adversary
 * ignores, adds almost nothing to a recursive update, and a heavy one adds most of its variance.
 */
export class ImportanceSampler {
  /** Each row as many times as its share of the draws. Until `update`, draws are uniform. */
  private table?: Int32Array;
  private length = 0;

  constructor(
    private readonly rows: RowValues,
    private readonly corrections: Float64Array,
    /** Whether a row's curvature vanishes with its loss, as it does for classes. */
    private readonly flattens: boolean,
  ) {}

  draw(random: Random): number {
    return this.table
      ? this.table[drawIndex(random, this.length)]
      : drawIndex(random, this.corrections.length);
  }

  /** Takes the chances from the rows' values as they stand. */
  update(): void {
    const { weights, ratios, losses } = this.rows;
    const { corrections, flattens } = this;
    const count = corrections.length;
    // Rounding adds half a draw a row at most.
    this.table ??= new Int32Array(count * (IMPORTANCE + 2));
    const { table } = this;
    let total = 0;
    for (let i = 0; i < count; i++) {
      corrections[i] = weights[i] * ratios[i] * (flattens ? Math.min(1, losses[i]) : 1);
      total += corrections[i];
    }
    let length = 0;
    for (let i = 0; i < count; i++) {
      const draws = weights[i] > 0 ? 1 + Math.round((IMPORTANCE * count * corrections[i]) / total || 0) : 0;
      for (let k = 0; k < draws; k++) table[length++] = i;
      corrections[i] = draws && 1 / draws;
    }
    for (let i = 0; i < count; i++) corrections[i] *= length / count;
    this.length = length;
  }
}
