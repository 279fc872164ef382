import { type Budget, BudgetSpent } from "../../budget.ts";
import { isList } from "../../data/matrix/matrix.ts";
import { SredaError, show } from "../../errors.ts";
import type { Pair, Vector } from "../../vector.ts";
import type { Measurable, Measurement, Work } from "../problem.ts";
import { dot, zeroPair } from "../vector-steps.ts";
import { Differences, type Formula } from "./differences.ts";
import type { Projection } from "./sets.ts";
import { failure, UserCode } from "./user-code.ts";

type Numbers = ArrayLike<number>;

/** min over x of the largest of several smooth functions. Under `minimizeMax` they may return promises. */
export interface MinimizeMaxProblem {
  /** The start. It is projected first. */
  x0: Numbers;
  /** The value of each function at x. */
  functions(x: Float64Array): Numbers | PromiseLike<Numbers>;
  /** The gradient of each function at x. Default finite differences. */
  jacobian?(x: Float64Array): ArrayLike<Numbers> | PromiseLike<ArrayLike<Numbers>>;
  /** Whether it is the largest absolute value that counts. Default false. */
  absolute?: boolean;
  /** The set of x. Default all of space. */
  projectX?: Projection;
}

/** The Jacobian is dense, and this many entries take 800 MB. */

const MAX_ENTRIES = 1e8;

/** A user's functions as the paper's problem: f(x, y) = Σ yᵢ·fᵢ(x), with y on the simplex. */
export class FiniteMax implements Measurable<Measurement> {
  readonly size = 1;
  readonly measureCost = 0;
  readonly user: UserCode;
  readonly project?: (vector: Vector) => void;
  readonly x: Vector;
  /** The functions at x. */
  values: Vector = new Float64Array(0);
  /** Their gradients, as of the last `differentiate`. */
  gradients: Vector[] = [];
  /** The size of the terms that the highest values are sums of, as far as their gradients show. It sets their rounding. */
  termSize = 0;
  /** The norm of the Lagrangian's gradient, which only the solver knows. */
  gradientNorm = NaN;
  /** Absent where the user gives the Jacobian. */
  differences?: Differences;

  constructor(
    private readonly given: MinimizeMaxProblem,
    readonly budget: Budget,
    canWait: boolean,
  ) {
    this.user = new UserCode("minimizeMax", canWait);
    this.x = Float64Array.from(given.x0);
    if (given.projectX) this.project = (vector) => this.user.project(given, "projectX", vector);
  }

  /** With `absolute`, each function counts once with each sign. */
  get signs(): number[] {
    return this.given.absolute ? [1, -1] : [1];
  }

  get objective(): number {
    return this.largest(this.values);
  }

  /** A size for the values, above 0. */
  get valueSize(): number {
    return Math.abs(this.objective) || this.termSize || 1;
  }

  /** For each entry, the move that would change some function by `valueSize`. */
  scales(): Vector {
    const { x, gradients, differences, valueSize } = this;
    return x.map((entry, j) => {
      const slope = gradients.reduce((most, gradient) => Math.max(most, Math.abs(gradient[j])), 0);
      const scale = Math.min(valueSize / slope, Math.sqrt(valueSize / (differences?.curvatures[j] ?? 0)));
      return scale < Infinity ? scale : Math.abs(entry) || 1;
    });
  }

  moveTo({ point, values }: { point: Vector; values: Vector }): void {
    this.x.set(point);
    this.values = values;
  }

  newPair(): Pair {
    return zeroPair(this.x.length, 0);
  }

  /** A small gradient proves nothing where units are unknown, so the solver says when it has converged. */
  measure(): Measurement {
    // The driver asks before the first step only when the budget has run out.
    if (Number.isNaN(this.gradientNorm)) throw new BudgetSpent();
    return { objective: this.objective, gradientNorm: this.gradientNorm, unproven: true };
  }

  /** Infinity unless every value is finite. */
  largest(values: Vector): number {
    if (!values.every(Number.isFinite)) return Infinity;
    return this.given.absolute
      ? largestMagnitude(values)
      : values.reduce((a, b) => Math.max(a, b), -Infinity);
  }

  /** Takes the values at the start, which show how many functions there are. */
  *start(): Work {
    const { x, given } = this;
    const returned = yield* this.call(x);
    if (!isList(returned) || returned.length === 0) {
      throw failure(`functions must return an array of at least one number, not ${show(returned)}`);
    }
    if (returned.length * x.length > MAX_ENTRIES) {
      const shape = `${returned.length} functions of ${x.length} entries`;
      throw new SredaError("TOO_LARGE", `${shape} make a Jacobian above the limit of ${MAX_ENTRIES} entries`);
    }
    this.values = new Float64Array(returned.length);
    this.read("functions(x)", returned, this.values);
    const bad = this.values.findIndex((value) => !Number.isFinite(value));
    if (bad >= 0)
      throw failure(`functions(x0)[${bad}] is ${this.values[bad]}: start where every value is finite`);
    this.gradients = Array.from(this.values, () => new Float64Array(x.length));
    if (!given.jacobian) this.differences = new Differences(x.length, returned.length, this.project);
  }

  *evaluate(point: Vector, out: Vector): Work {
    this.read("functions(x)", yield* this.call(point), out);
  }

  /** Brings the gradients up to date. Returns what is wrong with them, if they are not finite. */
  *differentiate(formula: Formula): Work<string | undefined> {
    const { x, values, gradients, differences } = this;
    if (differences) {
      const at = { x, values, ...this.measureTerms(), evaluate: this.evaluate.bind(this) };
      const slopes = new Float64Array(values.length);
      differences.explores = this.termSize === 0;
      for (let j = 0; j < x.length; j++) {
        yield* differences.along(at, j, formula, slopes);
        if (!slopes.every(Number.isFinite))
          return `functions is not finite on either side of x[${j}] = ${x[j]}`;
        for (let i = 0; i < slopes.length; i++) gradients[i][j] = slopes[i];
      }
    } else {
      const rows = yield* this.user.await("jacobian", () => this.given.jacobian?.(x.slice()));
      this.requireLength("jacobian(x)", rows, values.length, "rows, one for each function");
      for (const [i, gradient] of gradients.entries()) {
        this.read(`jacobian(x)[${i}]`, rows[i], gradient);
        const j = gradient.findIndex((entry) => !Number.isFinite(entry));
        if (j >= 0) return `jacobian(x)[${i}][${j}] is ${gradient[j]}`;
      }
    }
    this.termSize = this.measureTerms().size;
    return undefined;
  }

  /** The values that the gradients predict after a step. */
  predict(values: Vector, step: Vector): Vector {
    return values.map((value, i) => value + dot(this.gradients[i], step));
  }

  /** Functions far below the top say nothing of its rounding, and a user's own absolute values have their kinks there. */
  private measureTerms(): { size: number; depths: Vector; deep: number } {
    const { x, values, gradients, objective } = this;
    const termsOf = (i: number) =>
      gradients[i].reduce((sum, slope, j) => sum + Math.abs(slope * x[j]), Math.abs(values[i]));
    const depths = values.map((value) => objective - (this.given.absolute ? Math.abs(value) : value));
    const deep = Math.min(largestMagnitude(depths) / 2, termsOf(depths.indexOf(0)));
    const size = depths.reduce((most, depth, i) => (depth <= deep ? Math.max(most, termsOf(i)) : most), 0);
    return { size, depths, deep };
  }

  /** The user gets a copy of the point, which is theirs to keep or to change. */
  private call(point: Vector): Work<unknown> {
    this.budget.charge(1);
    return this.user.await("functions", () => this.given.functions(point.slice()));
  }

  private read(name: string, returned: unknown, out: Vector): void {
    this.requireLength(name, returned, out.length, "numbers");
    for (let i = 0; i < out.length; i++) {
      const entry = returned[i];
      if (typeof entry !== "number")
        throw failure(`${name}[${i}] is ${show(entry)} ${this.user.when()}, not a number`);
      out[i] = entry;
    }
  }

  private requireLength(
    name: string,
    list: unknown,
    length: number,
    items: string,
  ): asserts list is ArrayLike<unknown> {
    if (isList(list) && list.length === length) return;
    const found = isList(list) ? `has length ${list.length}` : `is ${show(list)}`;
    throw failure(`${name} ${found} ${this.user.when()}; it must be an array of ${length} ${items}`);
  }
}

function largestMagnitude(values: Vector): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}
