import { DualFields, DualWeightsFields, SweepFields, TurnFields } from "../layouts.generated.ts";
import type { Threshold } from "../threshold.ts";
import type { Layout } from "./layout.ts";
import type { Rows } from "./rows.ts";

interface Exports {
  addToCentre(held: number, row: number, count: number): void;
  centredLength(held: number, row: number): number;
  dualSweep(rows: number, dual: number, mean: number, samples: number, recentres: boolean): void;
}

/** A mean of x over a sweep has this many terms at most, and there is one for this many times its work in the sweep. */
const MAX_SAMPLES = 64;
const SAMPLE_WORK = 8;

/** What `DualRows` and the rows' lengths take from the arena. */
export function dualBytes({ rows, stride, storage }: Layout): number {
  return 8 * (rows + 4) * (stride + 3) + 4 * (storage.denseColumns + 32) * (stride + 2) + 64 * (stride + 32);
}

/** The weights of dual ascent, which start at 0, and the centre that it takes off dense rows. */
export class DualWeights {
  readonly address: number;
  private readonly wasm: Exports;

  constructor({ arena, layout, matrixAddress }: Rows) {
    const pitch = 16 * Math.ceil(layout.storage.denseColumns / 16);
    this.wasm = arena.exports as Exports;
    this.address = arena.struct(DualWeightsFields, {
      matrix: matrixAddress,
      pitch,
      weights: arena.integers(layout.outputs * pitch),
      centre: arena.integers(pitch),
      row: arena.integers(pitch + 16),
    });
  }

  centreOn(rows: number[]): void {
    for (let k = 0; k < rows.length; k++) this.wasm.addToCentre(this.address, rows[k], k + 1);
  }

  squaredLength(row: number): number {
    return this.wasm.centredLength(this.address, row);
  }
}

/** The rows' dual variables, which start at 0, and the kernels of dual coordinate ascent. */
export class DualRows {
  private readonly state: Float64Array;
  private readonly address: number;
  private readonly samples: number;

  /** `x` holds the ascent's own point, and starts at 0. The settings are those of `Sweep` in assembly/linear/dual.ts. */
  constructor(
    private readonly rows: Rows,
    weights: DualWeights,
    x: Float64Array,
    threshold: Threshold,
    settings: Record<"rate" | "bias" | "relaxation" | "feedback", number>,
  ) {
    const { arena, layout } = rows;
    const { entries, denseColumns } = layout.storage;
    const perOutput = () => arena.floats(layout.stride + 2);
    const order = arena.integers(layout.rows);
    order.set(rows.everyRow);
    this.samples = Math.min(
      MAX_SAMPLES,
      Math.ceil(entries / (SAMPLE_WORK * (layout.columns + 8 * denseColumns))),
    );
    this.state = arena.floats(Object.keys(SweepFields).length);
    for (const [name, value] of Object.entries(settings))
      this.state[SweepFields[name as keyof typeof settings]] = value;
    this.address = arena.struct(DualFields, {
      x,
      held: weights.address,
      turn: arena.struct(TurnFields, {
        threshold: threshold.state,
        leads: perOutput(),
        duals: perOutput(),
        chances: perOutput(),
        steps: perOutput(),
        pulls: perOutput(),
        results: perOutput(),
      }),
      order,
      lengths: arena.floats(layout.rows),
      duals: arena.paddedFloats(layout.rows, layout.stride),
      totals: perOutput(),
      rivals: perOutput(),
      scores: perOutput(),
      sweep: this.state,
      random: 1,
    });
  }

  /** How far the last sweep found the rows from their solutions, as a move of x. */
  get residual(): number {
    return Math.sqrt(this.state[SweepFields.residuals]);
  }

  /** Writes the mean of x over the sweep, if asked. Returns the number of scores that it took. */
  sweep(bar: number, recentres: boolean, mean?: Float64Array): number {
    const { rows, state } = this;
    state.fill(0, SweepFields.bar)[SweepFields.bar] = bar;
    const wasm = rows.arena.exports as Exports;
    wasm.dualSweep(rows.address, this.address, mean?.fill(0).byteOffset ?? 0, this.samples, recentres);
    return state[SweepFields.work];
  }
}
