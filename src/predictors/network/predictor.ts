import type { Budget } from "../../budget.ts";
import { SredaError } from "../../errors.ts";
import type { Random } from "../../random.ts";
import type { Pair, Vector } from "../../vector.ts";
import type { Batch } from "../../wasm/batch.ts";
import { factorBytes } from "../../wasm/network/factors.ts";
import { layOut, type NetworkLayout } from "../../wasm/network/layout.ts";
import { NetworkKernels } from "../../wasm/network/network.ts";
import type { Penalty } from "../../wasm/penalty.ts";
import { createRowValues, type RowValues } from "../../wasm/row-values.ts";
import type { Workspace } from "../../wasm/threads/workspace.ts";
import type { Predictor, PredictorPlan, TrainingRows } from "../predictor.ts";
import { KroneckerPreconditioner } from "./preconditioner.ts";
import { ImportanceSampler } from "./sampler.ts";
import { learnScaling, type Scaling, storeScaled } from "./scaling.ts";

export interface NetworkPlan extends PredictorPlan<NetworkPredictor> {
  layout: NetworkLayout;
  scaling: Scaling;
}

/** Training takes about 160 bytes a weight, of the 4 GiB that WebAssembly can address. */
const MAX_TRAINED_WEIGHTS = 2 ** 24;
/** The model also has weights, all 0, for the columns that never vary. This many take 1 GiB. */
const MAX_MODEL_WEIGHTS = 2 ** 27;
/** Six floats for the row's values, and as much again for sampling and holding out. */
const BYTES_PER_ROW = 112;

function checkSize(columns: number, units: number[], limit: number): void {
  const weights = units.reduce((sum, count, k) => sum + count * (units[k - 1] ?? columns), 0);
  if (weights <= limit) return;
  throw new SredaError(
    "TOO_LARGE",
    `hidden: [${units.slice(0, -1).join(", ")}] on ${columns} columns makes ${weights} weights, ` +
      `and the limit is ${limit}: use narrower layers or fewer columns`,
  );
}

/** Hidden layers of tanh units under a linear output layer. */
export function planNetwork(given: TrainingRows, hidden: readonly number[], random: Random): NetworkPlan {
  const { matrix } = given;
  const { rows } = matrix;
  const units = [...hidden, given.outputs];
  checkSize(matrix.columns, units, MAX_MODEL_WEIGHTS);
  const scaling = learnScaling(matrix);
  const { inputs, entries, sparse } = scaling;
  checkSize(inputs.length, units, MAX_TRAINED_WEIGHTS);
  const layout = layOut({ rows, columns: inputs.length, entries, sparse, units });
  const { length, penalizedLength, chunks } = layout;
  const bytes = layout.bytes + factorBytes(layout) + BYTES_PER_ROW * rows;
  const plan: NetworkPlan = {
    ...{ layout, scaling, rows, length, penalizedLength, chunks, bytes },
    // For the batch, the structs, and each fold's adversary.
    spareBytes: 2 ** 18 + 200 * rows,
    create: (workspace, penalty, budget) =>
      new NetworkPredictor(given, plan, { workspace, penalty, budget, random }),
  };
  return plan;
}

export class NetworkPredictor implements Predictor {
  readonly rows: RowValues;
  readonly convex = false;
  readonly breakEvenBatch: number;
  readonly preconditioner: KroneckerPreconditioner;
  readonly sampler: ImportanceSampler;
  /** The rows that are held out. After `evaluate` their losses are here, and 0 among the rows' own. */
  heldOut?: RowValues;
  private readonly network: NetworkKernels;

  constructor(
    given: TrainingRows,
    { layout, scaling }: NetworkPlan,
    parts: { workspace: Workspace; penalty: Penalty; budget: Budget; random: Random },
  ) {
    const { workspace } = parts;
    const order = workspace.arena.integers(layout.rows);
    for (let i = 0; i < order.length; i++) order[i] = i;
    this.rows = createRowValues(workspace.arena, given, order, 0);
    this.breakEvenBatch = layout.length / (layout.rowCost / 8);
    const network = new NetworkKernels(workspace, layout, this.rows, given.loss);
    storeScaled(given.matrix, scaling, network.inputs, layout.layers[0].inputs);
    this.network = network;
    this.sampler = new ImportanceSampler(this.rows, network.corrections, given.loss.probabilistic);
    this.preconditioner = new KroneckerPreconditioner({ ...parts, network, scaling, sampler: this.sampler });
  }

  evaluate(x: Vector): void {
    this.network.pass(x);
    if (!this.heldOut) return;
    const { order, losses } = this.heldOut;
    // A weight of 0 is not enough to hide a row: an adversary may scale its terms by the largest loss.
    for (let t = 0; t < order.length; t++) {
      losses[t] = this.rows.losses[order[t]];
      this.rows.losses[order[t]] = 0;
    }
  }

  gradient(out: Vector, ratios: Vector, _dual: number, x?: Vector): void {
    this.network.pass(x, ratios, out);
  }

  addSampled(batch: Batch, scale: number, at: Pair, before: Pair | undefined, estimate: Pair): void {
    this.network.addSampled(batch, scale, at, before, estimate);
  }

  drawRow(random: Random): number {
    return this.sampler.draw(random);
  }
}
