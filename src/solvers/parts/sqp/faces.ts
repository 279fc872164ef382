import { addScaled, dot, norm, scale } from "../../../problems/vector-steps.ts";
import type { Vector } from "../../../vector.ts";
import type { Inequality } from "./active-set.ts";

/** gradient·x ≤ limit, for every x of the set. */
interface Face extends Inequality {
  limit: number;
}

/** A face that is broken by less than this share of its terms is left to the projection. */
const ROUNDING = 1e-13;

/** Half-spaces that hold a convex set, learnt from its projection alone (Kelley's cutting planes). */
export class Faces {
  /** Bounds on one entry, by ±(j + 1). They are all of a box and most of a simplex, and are kept for good. */
  private readonly bounds = new Map<number, Face>();
  private cuts: Face[] = [];

  constructor(
    private readonly x: Vector,
    private readonly project: (vector: Vector) => void,
  ) {}

  /** Measures each face from the present x, and forgets the cuts that are not in use. */
  recentre(): void {
    this.cuts = this.cuts.filter(({ weight }) => weight > 0);
    for (const face of [...this.bounds.values(), ...this.cuts]) this.measure(face);
  }

  /** The known face that a step breaks most, among those that `isOpen` accepts. */
  mostBroken(step: Vector, isOpen: (face: Inequality) => boolean): Inequality | undefined {
    let worst: Face | undefined;
    let most = 0;
    for (const face of [...this.bounds.values(), ...this.cuts]) {
      const excess = face.value + dot(face.gradient, step);
      if (!(excess > most && isOpen(face))) continue;
      const terms = face.gradient.reduce(
        (sum, a, j) => sum + Math.abs(a) * (Math.abs(this.x[j]) + Math.abs(step[j])),
        0,
      );
      if (excess > ROUNDING * terms) [worst, most] = [face, excess];
    }
    return worst;
  }

  /** Learns faces that part a point from the set, given its projection. */
  separate(outside: Vector, nearest: Vector): void {
    const normal = outside.map((entry, j) => entry - nearest[j]);
    const distance = Math.max(norm(normal), norm(nearest));
    const known = this.bounds.size;
    for (const [j, entry] of normal.entries()) {
      const sign = Math.sign(entry);
      if (sign === 0 || this.bounds.has(sign * (j + 1))) continue;
      // An axis is a normal of the set just where a move along it is projected straight back.
      const pushed = nearest.slice();
      pushed[j] += sign * distance;
      this.project(pushed);
      if (pushed[j] !== nearest[j]) continue;
      this.bounds.set(
        sign * (j + 1),
        this.faceThrough(nearest, new Float64Array(normal.length).fill(sign, j, j + 1)),
      );
    }
    if (this.bounds.size > known || norm(normal) === 0) return;
    // The normal of a point that is barely outside is mostly rounding, so it is taken again from afar.
    const far = nearest.slice();
    addScaled(far, far, distance / norm(normal), normal);
    const foot = far.slice();
    this.project(foot);
    addScaled(normal, far, -1, foot);
    if (norm(normal) < distance / 2) return;
    scale(normal, 1 / norm(normal));
    this.cuts.push(this.faceThrough(foot, normal));
  }

  private faceThrough(point: Vector, gradient: Vector): Face {
    const face = { gradient, sign: 1, limit: dot(gradient, point), value: 0, weight: 0 };
    this.measure(face);
    return face;
  }

  private measure(face: Face): void {
    face.value = Math.min(0, dot(face.gradient, this.x) - face.limit);
  }
}
