import type { Vector } from "../../vector.ts";
import type { Layout } from "../../wasm/linear/layout.ts";
import type { Offset } from "./centring.ts";

/** A model's parameters: a row of weights for each output. */
export interface Coefficients {
  weights: Float64Array;
  intercepts: Float64Array;
}

/**
 * Between a model's coefficients and a solver's x. x keeps each column's outputs together, leaves out empty
 * columns, and has the intercepts that go with centred columns and labels.
 */
export class Coordinates {
  constructor(
    private readonly layout: Layout,
    private readonly givenColumns: number,
    private readonly offsets: Offset[],
    private readonly labelCentre: number,
  ) {}

  read(x: Vector): Coefficients {
    const { givenColumns } = this;
    const { columns, outputs, stride, usedColumns } = this.layout;
    const weights = new Float64Array(outputs * givenColumns);
    for (let j = 0; j < columns; j++) {
      const column = usedColumns ? usedColumns[j] : j;
      for (let k = 0; k < outputs; k++) weights[k * givenColumns + column] = x[j * stride + k];
    }
    const intercepts = x.slice(columns * stride, columns * stride + outputs);
    return { weights, intercepts: intercepts.map((centred, k) => centred - this.shift(weights, k)) };
  }

  write({ weights, intercepts }: Coefficients, x: Vector): void {
    const { columns, outputs, stride, usedColumns } = this.layout;
    for (let k = 0; k < outputs; k++) {
      for (let j = 0; j < columns; j++)
        x[j * stride + k] = weights[k * this.givenColumns + (usedColumns ? usedColumns[j] : j)];
      x[columns * stride + k] = intercepts[k] + this.shift(weights, k);
    }
  }

  /** How far a change in x moves the coefficients. */
  lengthOf(change: Vector): number {
    const { weights, intercepts } = new Coordinates(this.layout, this.givenColumns, this.offsets, 0).read(
      change,
    );
    const addSquare = (sum: number, entry: number) => sum + entry * entry;
    return Math.sqrt(intercepts.reduce(addSquare, weights.reduce(addSquare, 0)));
  }

  /** Overwrites the entries of `scaled` for centred columns with those of the gradient in the given coordinates. */
  uncentre(gradient: Vector, scaled: Vector): void {
    const { columns, stride } = this.layout;
    for (const { column, centre, size } of this.offsets) {
      for (let k = 0, at = column * stride; k < stride; k++, at++)
        scaled[at] = (gradient[at] + centre * gradient[columns * stride + k]) / Math.max(1, size);
    }
  }

  private shift(weights: Float64Array, output: number): number {
    const first = output * this.givenColumns;
    return this.offsets.reduce(
      (sum, { column, centre }) => sum + centre * weights[first + column],
      -this.labelCentre,
    );
  }
}
