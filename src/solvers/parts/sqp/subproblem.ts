import type { FiniteMax } from "../../../problems/oracle/finite-max.ts";
import { PAUSE, type Work } from "../../../problems/problem.ts";
import { addScaled, dot } from "../../../problems/vector-steps.ts";
import type { Vector } from "../../../vector.ts";
import { ActiveSet, type Inequality } from "./active-set.ts";
import { Faces } from "./faces.ts";
import type { FactoredBfgs } from "./factored-bfgs.ts";

export interface Step {
  /** It ends in the set of x. */
  move: Vector;
  /** The fall in the largest value that the gradients promise for it. */
  fall: number;
  /** The inequalities that hold it, with their multipliers. */
  active: Inequality[];
  /** What B was divided by. */
  relaxation: number;
}

/** A function that is above the level by less than this share of the fall is let be. */
const NEGLIGIBLE = 1e-9;
/** A curved set is cut until projecting the step loses no more than this share of its fall. */
const LOST_TO_PROJECTION = 1e-2;
/** Rounding can make an active set cycle. Without it, a solution takes a few pivots for each entry. */
const PIVOTS_PER_ENTRY = 50;

/** Of the gradients as they are now, under the step's multipliers. */
export function lagrangianGradient({ move, active }: Step): Vector {
  const sum = new Float64Array(move.length);
  for (const { gradient, sign, weight } of active) addScaled(sum, sum, sign * weight, gradient);
  return sum;
}

/** SQP's subproblem: min over d of maxᵢ(fᵢ + ∇fᵢ·d) + ½·dᵀBd, with x + d in the set. Each solve starts from the last. */
export class Subproblem {
  private readonly functions: (Inequality & { index: number })[];
  private readonly faces?: Faces;
  private active: Inequality[] = [];

  constructor(
    private readonly problem: FiniteMax,
    public metric: FactoredBfgs,
  ) {
    const { gradients, signs, x, project } = problem;
    this.functions = signs.flatMap((sign) =>
      gradients.map((gradient, index) => ({ gradient, sign, index, value: 0, weight: 0 })),
    );
    this.faces = project && new Faces(x, project);
  }

  /** With B divided by `relaxation`, and `values` for the fᵢ. */
  *solve(relaxation: number, values = this.problem.values): Work<Step> {
    const { problem, functions, faces, metric } = this;
    const top = problem.largest(values);
    for (const row of functions) row.value = row.sign * values[row.index] - top;
    faces?.recentre();
    const set = new ActiveSet(metric.inverseFactor, relaxation, this.warmStart());
    const { length } = problem.x;
    const move = set.solution.subarray(0, length);
    const refused = new Set<Inequality>();
    const isOpen = (row: Inequality) => row.weight === 0 && !refused.has(row);
    for (let pivots = 0; pivots < PIVOTS_PER_ENTRY * (length + 1); pivots++) {
      const fall = set.solution[length];
      let broken = faces?.mostBroken(move, isOpen) ?? this.highest(move, fall, isOpen);
      if (!broken && faces) {
        const inside = this.stepAlong(move, values);
        // A long way round may lose nothing by the gradients, and yet cost much by B.
        const extra = (metric.curvature(inside.move) - metric.curvature(move)) / (2 * relaxation);
        if (!(fall - inside.fall + extra > LOST_TO_PROJECTION * fall)) break;
        faces.separate(
          move.map((entry, j) => problem.x[j] + entry),
          inside.point,
        );
        broken = faces.mostBroken(move, isOpen);
      }
      if (!broken) break;
      if (!set.add(broken)) refused.add(broken);
      yield PAUSE;
    }
    this.active = set.members;
    return { ...this.stepAlong(move, values), relaxation, active: set.members.map((row) => ({ ...row })) };
  }

  private warmStart(): Inequality[] {
    const held = this.active.filter(({ weight }) => weight > 0 && weight < Infinity);
    if (held.some(({ index }) => index !== undefined)) return held;
    for (const row of this.active) row.weight = 0;
    const top = this.functions.reduce((a, b) => (b.value > a.value ? b : a));
    top.weight = 1;
    return [top];
  }

  /** The function that a move leaves furthest above the level that it is meant to reach. */
  private highest(move: Vector, fall: number, isOpen: (row: Inequality) => boolean): Inequality | undefined {
    const changes = this.problem.gradients.map((gradient) => dot(gradient, move));
    let highest: Inequality | undefined;
    let level = -fall + NEGLIGIBLE * Math.abs(fall) + Number.EPSILON * this.problem.termSize;
    for (const row of this.functions) {
      const value = row.value + row.sign * changes[row.index];
      if (value > level && isOpen(row)) [highest, level] = [row, value];
    }
    return highest;
  }

  /** Projects a move's end, and finds what is left of its fall. */
  private stepAlong(wanted: Vector, values: Vector) {
    const { problem } = this;
    const point = problem.x.slice();
    // An overflow promises nothing, and must not pass for a step of no length.
    if (!(dot(wanted, wanted) < Infinity)) return { point, move: wanted.map(() => 0), fall: NaN };
    addScaled(point, point, 1, wanted);
    problem.project?.(point);
    const move = point.map((entry, j) => entry - problem.x[j]);
    return { point, move, fall: problem.objective - problem.largest(problem.predict(values, move)) };
  }
}
