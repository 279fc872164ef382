import type { Vector } from "../../vector.ts";
import { clamp } from "../plain-vectors.ts";
import type { Work } from "../problem.ts";

/** The point at which to differentiate. */
export interface Centre {
  /** It is moved, and put back. */
  x: Vector;
  values: Vector;
  /** The size of the terms that the values were summed from, which sets their rounding. */
  size: number;
  /** Writes the values at a point. */
  evaluate(point: Vector, out: Vector): Work;
  /** Whether a function's curvature should shorten the steps. By default each one's does. */
  matters?(index: number): boolean;
}

/** Steps as shares of an entry's scale. Each about balances its formula's truncation against rounding. */
const STEP = { forward: 1.5e-8, central: 2e-6 };
/** A scale that is within this factor of the one measured is kept, and costs at most a digit and a half. */
const SLACK = 30;
/** A step that was lost in rounding, or overflowed, says little of the right one. So a retry changes it by at most this. */
const MOST_CHANGE = 1e3;
const MOST_ATTEMPTS = 6;

/**
 * Finite differences of one or several functions, which do not depend on the units of x or of the values.
 * An entry's scale is the move that would change the values by their own size, through its slope or its curvature.
 * It is guessed from the first point, and corrected whenever a difference contradicts it.
 */
export class Differences {
  readonly scales: Vector;
  /** The largest second derivative that the last central difference along each entry showed. */
  readonly curvatures: Vector;
  /** Whether an entry that changes nothing may be in vast units, so that longer steps are worth their calls. */
  explores = false;
  private readonly trial: Vector;
  private readonly sides: [Vector, Vector];

  /** Steps stay between the bounds that `project` sets on each entry alone. */
  constructor(
    length: number,
    outputs: number,
    private readonly project?: (vector: Vector) => void,
  ) {
    this.scales = new Float64Array(length);
    this.curvatures = new Float64Array(length);
    this.trial = new Float64Array(project ? length : 0);
    this.sides = [new Float64Array(outputs), new Float64Array(outputs)];
  }

  /** Writes the slopes along entry j, or NaN if no step gives finite values. */
  *along(at: Centre, j: number, formula: keyof typeof STEP, slopes: Vector): Work {
    const { x, evaluate } = at;
    const centre = x[j];
    const unit = Math.max(1, Math.abs(centre));
    const first = this.scales[j] || Math.abs(centre) || 1;
    let scale = first;
    /** The side on which the values are not finite. */
    let wall = 0;
    slopes.fill(NaN);
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const step = Math.max(STEP[formula] * scale, MOST_CHANGE * Number.EPSILON * Math.abs(centre));
      const places = this.places(x, j, step, wall).slice(0, formula === "central" ? 2 : 1);
      if (places[0] === centre && wall === 0) return void slopes.fill(0);
      let failed = places[0] === centre ? -wall : 0;
      for (let k = 0; k < places.length && !failed; k++) {
        x[j] = places[k];
        try {
          yield* evaluate(x, this.sides[k]);
        } finally {
          x[j] = centre;
        }
        if (!this.sides[k].every(Number.isFinite)) failed = Math.sign(places[k] - centre);
      }
      if (failed) {
        if (wall) scale /= MOST_CHANGE;
        wall = wall ? 0 : failed;
        continue;
      }
      const { slope, curvature } = this.interpolate(at, places[0] - centre, places[1] - centre, slopes);
      if (formula === "central") this.curvatures[j] = curvature;
      const size = Math.max(at.size, slope * Math.abs(centre));
      let measured = Math.min(size / slope, Math.sqrt(size / this.curvatures[j]));
      if (slope === 0 && curvature === 0) measured = this.explores ? Infinity : Math.max(scale, unit);
      // Values of zero have no size to go by.
      else if (size === 0) measured = scale;
      this.scales[j] = measured === Infinity ? first : scale;
      if (measured < SLACK * scale && scale < SLACK * measured) return;
      scale = clamp(measured, scale / MOST_CHANGE, scale * MOST_CHANGE);
    }
  }

  /** Where to put entry j: a step to each side if there is room, and otherwise two to the side with more. */
  private places(x: Vector, j: number, step: number, wall: number): number[] {
    const centre = x[j];
    const above = wall > 0 ? centre : this.reach(x, j, 2 * step);
    const below = wall < 0 ? centre : this.reach(x, j, -2 * step);
    if (centre + step <= above && centre - step >= below) return [centre + step, centre - step];
    const far = above - centre >= centre - below ? above : below;
    const near = centre + (far - centre) / 2;
    return [near === far ? centre : near, far];
  }

  /** Where entry j ends after a move and a projection. */
  private reach(x: Vector, j: number, move: number): number {
    const { trial, project } = this;
    if (!project) return x[j] + move;
    trial.set(x);
    trial[j] += move;
    project(trial);
    return trial[j];
  }

  /** The line through the values at moves of 0 and a, or with b the parabola. Returns the largest of its derivatives. */
  private interpolate({ values, matters }: Centre, a: number, b: number, slopes: Vector) {
    const [atA, atB] = this.sides;
    let slope = 0;
    let curvature = 0;
    for (let i = 0; i < values.length; i++) {
      const chord = (atA[i] - values[i]) / a;
      const bend = b ? ((atB[i] - values[i]) / b - chord) / (b - a) : 0;
      slopes[i] = chord - a * bend;
      slope = Math.max(slope, Math.abs(slopes[i]));
      if (matters?.(i) ?? true) curvature = Math.max(curvature, 2 * Math.abs(bend));
    }
    return { slope, curvature };
  }
}
