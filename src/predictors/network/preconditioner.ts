// Kronecker-factored curvature (K-FAC, Martens and Grosse 2015). A layer's block of the Gauss-Newton matrix is
// taken as A ⊗ G: the second moments of its inputs, and of the deltas of its units.
import type { Budget } from "../../budget.ts";
import type { Random } from "../../random.ts";
import type { Vector } from "../../vector.ts";
import { Factor, FactorKernels } from "../../wasm/network/factors.ts";
import { BLOCK_ROWS } from "../../wasm/network/layout.ts";
import { type NetworkKernels, singles } from "../../wasm/network/network.ts";
import type { Penalty } from "../../wasm/penalty.ts";
import type { Preconditioner } from "../predictor.ts";
import type { ImportanceSampler } from "./sampler.ts";
import type { Scaling } from "./scaling.ts";

// These were chosen by trial on the data sets of docs/benchmarks.md.

/** Rows sampled at each refresh. Four times as many gave no faster descent. */
const SAMPLE_ROWS = 512;
/** Rows behind the data's own factor, which is formed once. */
const DATA_ROWS = 2048;
/** Added to a factor's diagonal, as a share of its mean eigenvalue. */
const DAMPING = 0.1;
/** The same for a diagonal factor, which cannot see correlations. */
const DIAGONAL_DAMPING = 1;
/** The least mean eigenvalues: f32 resolves no smaller covariance of inputs, and the deltas may all vanish. */
const LEAST_VARIANCE = 1e-4;
const LEAST_CURVATURE = 1e-10;

export interface PreconditionerParts {
  network: NetworkKernels;
  scaling: Scaling;
  sampler: ImportanceSampler;
  penalty: Penalty;
  budget: Budget;
  random: Random;
}

export class KroneckerPreconditioner implements Preconditioner {
  readonly formCost: number;
  readonly solveCost: number;
  private readonly kernels: FactorKernels;
  private readonly factors: { inputs: Factor; deltas: Factor }[];
  private readonly sampleRows: number;
  /** One row's probability of each class. */
  private readonly chances: Float64Array;
  private formed = false;

  constructor(private readonly parts: PreconditionerParts) {
    const { workspace, layout } = parts.network;
    const { arena } = workspace;
    this.kernels = new FactorKernels(parts.network);
    this.factors = layout.layers.map(({ inputs, width }, k) => ({
      inputs: new Factor(arena, inputs, k === 0),
      deltas: new Factor(arena, width),
    }));
    this.chances = new Float64Array(layout.units[layout.units.length - 1]);
    this.sampleRows = Math.min(SAMPLE_ROWS, 2 * layout.rows);
    let forming = 2 * this.sampleRows * layout.rowCost;
    let solving = 0;
    for (const { inputs, deltas } of this.factors) {
      // Elimination runs at about a third of a product's speed.
      for (const { order, block } of [inputs, deltas])
        forming += order * block * (3 * block + this.sampleRows);
      solving += inputs.order * deltas.order * (inputs.block + deltas.block);
    }
    // An epoch is a forward pass and two products backward.
    const epoch = 3 * layout.rows * layout.rowCost;
    this.formCost = forming / epoch;
    this.solveCost = solving / epoch;
  }

  /** At the point of the last full pass. */
  refresh(): void {
    const { network, scaling, penalty, budget } = this.parts;
    budget.charge(this.sampleRows);
    if (!this.formed) this.formDataFactor();
    this.formed = true;
    this.sampleFactors();
    const { layers } = network.layout;
    this.factors.forEach(({ inputs, deltas }, k) => {
      const inputCount = k > 0 ? layers[k - 1].units : Math.max(1, scaling.inputs.length);
      const variance = Math.max(LEAST_VARIANCE, inputs.trace() / inputCount);
      const curvature = Math.max(LEAST_CURVATURE, deltas.trace() / layers[k].units);
      // The penalty's curvature is split between the factors in proportion to their sizes, as in K-FAC.
      const share = Math.sqrt((2 * penalty.scale) / variance / curvature);
      inputs.invert(variance * (share + (inputs.block > 1 ? DAMPING : DIAGONAL_DAMPING)));
      deltas.invert(curvature * (share + DAMPING));
    });
  }

  apply(v: Vector, out: Vector): void {
    if (this.formed) this.kernels.apply(this.factors, v, out);
    else out.set(v);
  }

  /** The sample's size is fixed. */
  enlargeSample(): void {}

  private formDataFactor(): void {
    const { network, scaling } = this.parts;
    const { kernels } = this;
    const { inputs } = this.factors[0];
    if (inputs.block === 1) {
      inputs.means.set(scaling.inputs.map(({ mean }) => mean));
      inputs.moments.set(scaling.inputs.map(({ variance }) => variance));
      return;
    }
    const { rows } = network.layout;
    const total = Math.min(rows, DATA_ROWS);
    const gathered = singles(network.workspace.arena, BLOCK_ROWS * inputs.order);
    for (let done = 0; done < total; done += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, total - done);
      // One row at random from each of `total` equal stretches, so that no period in the rows' order matters.
      for (let t = 0; t < count; t++) kernels.list[t] = ((done + t + this.parts.random()) * rows) / total;
      kernels.gather(count, gathered);
      inputs.add(gathered, count);
    }
    inputs.centre(total);
  }

  private sampleFactors(): void {
    const { network, sampler, random } = this.parts;
    const { kernels, factors, sampleRows } = this;
    const { layers } = network.layout;
    const last = layers[layers.length - 1];
    const sampledInputs = factors.slice(1).map(({ inputs }) => inputs);
    for (const factor of [...sampledInputs, ...factors.map(({ deltas }) => deltas)]) factor.clear();
    for (let done = 0; done < sampleRows; done += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, sampleRows - done);
      for (let t = 0; t < count; t++) kernels.list[t] = sampler.draw(random);
      const values = kernels.forward(count);
      for (let t = 0; t < count; t++) {
        const row = kernels.list[t];
        kernels.multipliers[t] = Math.sqrt(
          (network.rows.weights[row] * network.corrections[row]) / sampleRows,
        );
        this.drawDirection(values, last.valuesAt + t * last.width, last.units, row);
      }
      const deltas = kernels.backward(count);
      layers.forEach(({ valuesAt }, k) => {
        factors[k].deltas.add(deltas.subarray(valuesAt), count);
        sampledInputs[k]?.add(values.subarray(valuesAt), count);
      });
    }
    for (const factor of sampledInputs) factor.centre(sampleRows);
  }

  /**
   * Replaces a row's slopes s by a random vector whose second moment is the row's curvature in its scores:
   * ratio·∇²loss + sensitivity·s·sᵀ.
   */
  private drawDirection(slopes: Float32Array, at: number, outputs: number, row: number): void {
    const { network, random } = this.parts;
    const { ratios, sensitivities, targets } = network.rows;
    const along = signedRoot(sensitivities[row], random);
    if (outputs === 1) {
      const curvature = network.loss.curvature(slopes[at]);
      slopes[at] = along * slopes[at] + signedRoot(ratios[row] * curvature, random);
      return;
    }
    // With r = ±√p, the vector r − p·Σr has the second moment diag(p) − p·pᵀ.
    const { chances } = this;
    let total = 0;
    for (let k = 0; k < outputs; k++) {
      chances[k] = slopes[at + k] + (k === targets[row] ? 1 : 0);
      const root = signedRoot(ratios[row] * chances[k], random);
      slopes[at + k] = along * slopes[at + k] + root;
      total += root;
    }
    for (let k = 0; k < outputs; k++) slopes[at + k] -= chances[k] * total;
  }
}

function signedRoot(square: number, random: Random): number {
  return (2 * Math.floor(2 * random()) - 1) * Math.sqrt(Math.max(0, square));
}
