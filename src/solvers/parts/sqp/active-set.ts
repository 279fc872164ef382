import { addScaled, dot, scale } from "../../../problems/vector-steps.ts";
import type { Vector } from "../../../vector.ts";

/** value + sign·gradient·d ≤ t for a function, and ≤ 0 for a face of the set of x. */
export interface Inequality {
  readonly gradient: Vector;
  readonly sign: number;
  /** Which function it is; absent for a face. */
  readonly index?: number;
  value: number;
  /** Its multiplier, which is 0 outside the active set. The functions' multipliers sum to 1. */
  weight: number;
}

/** A row whose part outside the span of the active rows is below this share is rounding. */
const DEPENDENT = 1e-13;

/**
 * min over d and t of t + ½·dᵀBd, under the inequalities given so far. Its dual is a concave quadratic on the simplex,
 * which this climbs as Wolfe's method for the nearest point does (1976), on the factors of Goldfarb and Idnani (1983).
 */
export class ActiveSet {
  readonly members: Inequality[] = [];
  /** (d, −t) */
  readonly solution: Vector;
  /** Directions of (d, −t), orthonormal under B. The first span the members' rows, and the rest leave them unchanged. */
  private readonly basis: Vector[];
  /** Each member's row in that basis: the columns of a triangle. */
  private readonly triangle: Vector[] = [];
  private readonly length: number;
  /** The unit of t. Any will do, and that of the longest row loses the fewest digits. */
  private readonly unit: number;

  /** B⁻¹ = `relaxation`·Σ w·wᵀ over `inverseFactor`. `start` holds a function, and weights above 0. */
  constructor(inverseFactor: Vector[], relaxation: number, start: Inequality[]) {
    const length = inverseFactor.length;
    this.length = length;
    this.solution = new Float64Array(length + 1);
    this.basis = inverseFactor.map((w) => {
      const direction = new Float64Array(length + 1);
      addScaled(direction.subarray(0, length), direction, Math.sqrt(relaxation), w);
      return direction;
    });
    const functions = start.filter(({ index }) => index !== undefined);
    this.unit = Math.sqrt(Math.max(...functions.map((row) => squaredLength(this.coordinates(row))))) || 1;
    this.basis.push(new Float64Array(length + 1).fill(this.unit, length));
    for (const row of start) if (!this.append(row)) row.weight = 0;
    this.settle();
  }

  /** Takes in an inequality that the solution breaks. Returns false if rounding keeps it out. */
  add(row: Inequality): boolean {
    if (!this.append(row)) {
      // Weight moves to the row from those that it is a combination of, until one of them has none.
      const shares = this.solveTriangle(this.coordinates(row));
      const { length, blocking } = this.longestMove(
        shares.map((share) => -share),
        Infinity,
      );
      if (blocking < 0) return false;
      for (const [k, member] of this.members.entries()) member.weight -= length * shares[k];
      this.remove(blocking);
      if (this.append(row)) row.weight = length;
    }
    this.settle();
    return row.weight > 0;
  }

  /** Moves the weights to the best for the members, and drops each member whose weight reaches 0 on the way. */
  private settle(): void {
    for (;;) {
      const move = this.solveEqualities().map((weight, k) => weight - this.members[k].weight);
      const { length, blocking } = this.longestMove(move, 1);
      for (const [k, member] of this.members.entries()) member.weight += length * move[k];
      if (blocking < 0) return;
      this.remove(blocking);
    }
  }

  private longestMove(move: Vector, most: number): { length: number; blocking: number } {
    let found = { length: most, blocking: -1 };
    for (const [k, { weight }] of this.members.entries()) {
      const length = Math.max(0, weight) / -move[k];
      if (move[k] < 0 && length <= found.length) found = { length, blocking: k };
    }
    return found;
  }

  /** Sets the solution at which every member holds with equality, and returns their multipliers. */
  private solveEqualities(): Vector {
    const { members, basis, triangle, solution, unit } = this;
    const level = Float64Array.from(basis, (direction) => direction[this.length] / unit);
    const fixed = new Float64Array(members.length);
    for (const [k, { value }] of members.entries())
      fixed[k] = -(value + dot(fixed, triangle[k])) / triangle[k][k];
    const pull = (unit + dot(fixed, level)) / squaredLength(level.subarray(0, members.length));
    solution.fill(0);
    for (const [k, direction] of basis.entries()) {
      addScaled(solution, solution, k < members.length ? fixed[k] : pull * level[k], direction);
    }
    scale(level, pull);
    addScaled(fixed, level, -1, fixed);
    return this.solveTriangle(fixed);
  }

  private solveTriangle(right: Vector): Vector {
    const result = right.slice(0, this.members.length);
    for (let k = result.length - 1; k >= 0; k--) {
      const column = this.triangle[k];
      result[k] /= column[k];
      for (let i = 0; i < k; i++) result[i] -= result[k] * column[i];
    }
    return result;
  }

  private coordinates({ gradient, sign, index }: Inequality): Vector {
    const level = index === undefined ? 0 : 1;
    return Float64Array.from(
      this.basis,
      (direction) => sign * dot(gradient, direction) + level * direction[this.length],
    );
  }

  /** Returns false, and changes nothing, if the row is a combination of the members'. */
  private append(row: Inequality): boolean {
    const column = this.coordinates(row);
    const count = this.members.length;
    if (!(squaredLength(column.subarray(count)) > DEPENDENT * DEPENDENT * squaredLength(column)))
      return false;
    this.triangle.push(column);
    for (let k = this.length - 1; k >= count; k--) this.rotate(k, count);
    this.members.push(row);
    return true;
  }

  private remove(position: number): void {
    this.members.splice(position, 1)[0].weight = 0;
    this.triangle.splice(position, 1);
    for (let k = position; k < this.members.length; k++) this.rotate(k, k);
  }

  /** A Givens rotation of directions k and k + 1, which clears entry k + 1 of the column at `position`. */
  private rotate(k: number, position: number): void {
    const { basis, triangle } = this;
    const [a, b] = [triangle[position][k], triangle[position][k + 1]];
    const radius = Math.sqrt(a * a + b * b);
    if (b === 0 || radius === 0) return;
    const [cos, sin] = [a / radius, b / radius];
    for (let i = position; i < triangle.length; i++) {
      const column = triangle[i];
      const upper = column[k];
      column[k] = cos * upper + sin * column[k + 1];
      column[k + 1] = cos * column[k + 1] - sin * upper;
    }
    const [first, second] = [basis[k], basis[k + 1]];
    for (let j = 0; j < first.length; j++) {
      const upper = first[j];
      first[j] = cos * upper + sin * second[j];
      second[j] = cos * second[j] - sin * upper;
    }
  }
}

function squaredLength(vector: Vector): number {
  return dot(vector, vector);
}
