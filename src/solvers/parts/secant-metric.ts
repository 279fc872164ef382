import { addScaled, clamp, divide, dot, multiply, scale } from "../../problems/vector-steps.ts";
import type { Vector } from "../../vector.ts";
import { CurvatureMemory } from "./curvature-memory.ts";
import { type Diagonal, fitDiagonal } from "./secant-diagonal.ts";

/** The numbers kept in each half of the memory. One product then takes about a quarter of a million operations. */
const MEMORY_SIZE = 2 ** 16;
/** From the customary few pairs up to full BFGS on a small problem. On a set, each new pair costs their square. */
const PAIRS = { least: 5, most: 100, onSet: 30, perEntry: 3 };

/** A limited-memory BFGS estimate B of a Hessian, built on a diagonal that gives each entry its own step. */
export class SecantMetric {
  /** 1 over the newest pair's curvature: a step for the plain gradient. Undefined before the first pair. */
  plainStep: number | undefined;
  private readonly memory: CurvatureMemory;
  private readonly diagonal: Diagonal;
  private readonly scratch: Vector;
  /** B·move over √(move·B·move) for each pair, with B as it was before that pair. Only `multiply` needs them. */
  private readonly images: Vector[] = [];
  private hasImages = false;

  constructor(
    private readonly newVector: () => Vector,
    onSet: boolean,
  ) {
    this.scratch = newVector();
    const { length } = this.scratch;
    const wanted = Math.floor(Math.min(MEMORY_SIZE / length, PAIRS.perEntry * length));
    const capacity = clamp(wanted, PAIRS.least, onSet ? PAIRS.onSet : PAIRS.most);
    this.memory = new CurvatureMemory({ dot, addScaled }, newVector, capacity);
    this.diagonal = { steps: newVector(), squaredMoves: newVector(), squaredChanges: newVector() };
  }

  clear(): void {
    this.plainStep = undefined;
    this.memory.clear();
    this.diagonal.squaredMoves.fill(0);
    this.diagonal.squaredChanges.fill(0);
  }

  /** move·change must be positive. `error` is a draw of the sampling error in `change`, if it has any. */
  add(move: Vector, change: Vector, error?: Vector): void {
    const damped = error && this.plainStep !== undefined ? this.damp(move, change, error) : change;
    const secant = { move, change: damped, curvature: dot(move, damped) };
    this.plainStep = secant.curvature / fitDiagonal(this.diagonal, secant);
    this.memory.add(secant);
    this.hasImages = false;
  }

  /** out = B⁻¹·v */
  solve(v: Vector, out: Vector): void {
    out.set(v);
    this.memory.solve(out, () => multiply(out, out, this.diagonal.steps));
  }

  /** out = B·v */
  multiply(v: Vector, out: Vector): void {
    const { images } = this;
    const { secants } = this.memory;
    for (let i = 0; !this.hasImages && i < secants.length; i++) {
      images[i] ??= this.newVector();
      this.multiplyUpTo(i, secants[i].move, images[i]);
      const squared = dot(secants[i].move, images[i]);
      scale(images[i], squared > 0 ? 1 / Math.sqrt(squared) : 0);
    }
    this.hasImages = true;
    this.multiplyUpTo(secants.length, v, out);
  }

  /** Nocedal and Wright (2006), equation 7.30. */
  private multiplyUpTo(count: number, v: Vector, out: Vector): void {
    const { images } = this;
    const { secants } = this.memory;
    divide(out, v, this.diagonal.steps);
    for (let i = 0; i < count; i++) {
      addScaled(out, out, dot(secants[i].change, v) / secants[i].curvature, secants[i].change);
      addScaled(out, out, -dot(images[i], v), images[i]);
    }
  }

  /** Curvature below the noise cannot be trusted, so that much is added, as in online L-BFGS (Schraudolph 2007). */
  private damp(move: Vector, change: Vector, error: Vector): Vector {
    const { scratch } = this;
    multiply(scratch, error, this.diagonal.steps);
    const squaredError = dot(error, scratch);
    divide(scratch, move, this.diagonal.steps);
    addScaled(scratch, change, Math.sqrt(squaredError / dot(move, scratch)), scratch);
    return scratch;
  }
}
