import type { Arena } from "./arena.ts";
import type { RowGroups } from "./groups.ts";
import { BatchFields, WeightRule } from "./layouts.generated.ts";
import type { RowValues } from "./row-values.ts";
import type { Threshold } from "./threshold.ts";

/** The most rows that one kernel call takes. Their scores then stay in the first-level cache. */
export const BATCH_CAPACITY = 256;

/** How a kernel finds the adversary's weight for a sampled row. */
export interface Weighting {
  kind: keyof typeof WeightRule;
  threshold: Threshold;
  /** Given when y has an entry for each group. The kernel must then be given a y. */
  groups?: RowGroups;
}

/** The address of a vector that may be absent or empty, where kernels take 0 for none. */
export function addressOf(vector: Float64Array | undefined): number {
  return vector?.length ? vector.byteOffset : 0;
}

/** A list of sampled rows, with room for their losses and the adversary's weights. Any predictor's kernel takes it. */
export class Batch {
  readonly address: number;
  /** How many rows are listed. */
  count = 0;
  /** Whether these rows end the update. */
  isLast = true;
  private readonly list: Int32Array;

  constructor(arena: Arena, rows: RowValues, weighting: Weighting) {
    const perRow = () => arena.floats(BATCH_CAPACITY);
    this.list = arena.integers(BATCH_CAPACITY);
    this.address = arena.struct(BatchFields, {
      rule: WeightRule[weighting.kind],
      threshold: weighting.threshold.state,
      rowCount: rows.losses.length,
      rowTargets: rows.targets,
      rowWeights: rows.weights,
      groups: weighting.groups?.codes,
      inverseGroupWeights: weighting.groups?.inverseTotals,
      capacity: BATCH_CAPACITY,
      list: this.list,
      targets: perRow(),
      weights: perRow(),
      losses: perRow(),
      ratios: perRow(),
    });
  }

  /** Lists as many of `wanted` rows as fit, and returns how many that is. */
  fill(wanted: number, nextRow: () => number): number {
    const { list } = this;
    const count = Math.min(wanted, list.length);
    for (let t = 0; t < count; t++) list[t] = nextRow();
    this.count = count;
    this.isLast = count === wanted;
    return count;
  }
}
