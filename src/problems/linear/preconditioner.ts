import type { Rows } from "../../wasm/rows.ts";
import type { Budget, Vector } from "../problem.ts";
import type { Preconditioner } from "../smooth.ts";
import { FormedHessian } from "./formed-hessian.ts";

const FLOOR_ROUNDS = 6;

export class LinearPreconditioner implements Preconditioner {
  private state: "identity" | "diagonal" | "formed" = "identity";
  private readonly hessian: FormedHessian;
  private readonly diagonal: Vector;
  private readonly columnMaxima: Vector;
  /** For softmax, 1 over the curvature of shifting all of a column's outputs alike. */
  private readonly shiftScales: Vector;

  constructor(
    private readonly rows: Rows,
    private readonly penaltyBound: Vector,
    private readonly budget: Budget,
  ) {
    const { arena, layout } = rows;
    this.hessian = new FormedHessian(rows, budget);
    this.diagonal = arena.floats(layout.length);
    this.columnMaxima = arena.floats(layout.columns + 1);
    this.shiftScales = arena.floats(layout.outputs > 1 ? layout.columns + 1 : 0);
  }

  get formCost(): number {
    return this.hessian.formCost;
  }

  get solveCost(): number {
    return this.hessian.solveCost;
  }

  sharpen(): void {
    this.hessian.sharpen();
  }

  refresh(formed: boolean, caution: number): void {
    const { rows, diagonal } = this;
    if (formed) diagonal.fill(0);
    else this.takeDiagonal();
    rows.vectors.addScaled(diagonal, diagonal, 1, this.penaltyBound);
    if (caution > 0) this.stiffen(caution);
    if (formed) this.hessian.factor(diagonal);
    else for (let j = 0; j < diagonal.length; j++) diagonal[j] = diagonal[j] > 0 ? 1 / diagonal[j] : 1;
    for (let j = 0; j < this.shiftScales.length; j++) {
      const curvature = this.meanOfOutputs(this.penaltyBound, j);
      this.shiftScales[j] = curvature > 0 ? 1 / curvature : 0;
    }
    this.state = formed ? "formed" : "diagonal";
  }

  /**
   * Softmax ignores a shift of all outputs alike, so only the penalty curves that way. The outputs' separate
   * blocks cannot see this, so the shift is split off and scaled on its own.
   */
  apply(v: Vector, out: Vector): void {
    const { shiftScales } = this;
    out.set(v);
    if (this.state === "identity") return;
    for (let j = 0; j < shiftScales.length; j++) this.setMeanOfOutputs(out, j, 0);
    if (this.state === "formed") this.hessian.solveInPlace(out);
    else this.rows.vectors.multiply(out, out, this.diagonal);
    for (let j = 0; j < shiftScales.length; j++)
      this.setMeanOfOutputs(out, j, shiftScales[j] * this.meanOfOutputs(v, j));
  }

  private meanOfOutputs(v: Vector, column: number): number {
    const { outputs, stride } = this.rows.layout;
    let sum = 0;
    for (let k = 0; k < outputs; k++) sum += v[column * stride + k];
    return sum / outputs;
  }

  private setMeanOfOutputs(v: Vector, column: number, mean: number): void {
    const { outputs, stride } = this.rows.layout;
    const shift = mean - this.meanOfOutputs(v, column);
    for (let k = 0; k < outputs; k++) v[column * stride + k] += shift;
  }

  /**
   * With more columns than rows, most directions have the penalty's curvature alone, and scaling columns apart
   * would scatter that one eigenvalue. So a floor is added that leaves about as many columns above it as rows.
   */
  private takeDiagonal(): void {
    const { rows, diagonal } = this;
    const { layout } = rows;
    this.budget.charge(layout.rows);
    rows.diagonal(diagonal);
    if (layout.columns <= layout.rows) return;
    let floor = Infinity;
    for (let round = 0; round < FLOOR_ROUNDS; round++) {
      let sum = 0;
      for (let j = 0; j < diagonal.length; j += layout.stride) sum += Math.min(diagonal[j], floor);
      floor = sum / layout.rows;
    }
    for (let j = 0; j < layout.columns * layout.stride; j++) diagonal[j] += floor;
  }

  private stiffen(caution: number): void {
    const { rows, diagonal, columnMaxima } = this;
    const { curvatures, layout } = rows;
    if (columnMaxima[layout.columns] === 0) rows.columnMaxima(columnMaxima);
    columnMaxima[layout.columns] = 1;
    let total = 0;
    for (let i = 0; i < curvatures.length; i++) total += curvatures[i];
    // The curvature of the rows that carry the curvature, however few they are.
    const typical = total > 0 ? rows.vectors.dot(curvatures, curvatures) / total : 1 / layout.rows;
    for (let j = 0; j <= layout.columns; j++) {
      const stiffness = caution * typical * columnMaxima[j] * columnMaxima[j];
      for (let k = 0; k < layout.outputs; k++) diagonal[j * layout.stride + k] += stiffness;
    }
  }
}
