import type { Vector } from "../../vector.ts";
import { clamp } from "../plain-vectors.ts";
import { finish, type MaybeWork, type Work } from "../problem.ts";

/** The point at which to differentiate. */
export interface Centre {
  /** It is moved, and put back. */
  x: Vector;
  values: Vector;
  /** The size of the terms that the values were summed from, which sets their rounding. */
  size: number;
  /** Writes the values at a point. */
  evaluate(point: Vector, out: Vector): MaybeWork;
  /** Whether a function's curvature should shorten the steps. By default each one's does. */
  matters?(index: number): boolean;
}

interface Derivatives {
  slope: number;
  curvature: number;
}

export type Formula = "forward" | "central";

/** Steps as shares of an entry's scale. Each about balances its formula's truncation against rounding. */
const DOUBLE_STEPS = { forward: 1.5e-8, central: 2e-6 };
const SINGLE_STEPS = { forward: 3e-4, central: 2e-3 };
/** A scale that is within this factor of the one measured is kept, and costs at most a digit and a half. */
const SLACK = 30;
/** A step that was lost in rounding, or overflowed, says little of the right one. So a retry changes it by at most this. */
const MOST_CHANGE = 1e3;
const MOST_ATTEMPTS = 6;
/** A ripple above this share of the values is taken for their shape, and one below it for noise. */
const MOST_NOISE = 1e-4;

/**
 * Finite differences of one or several functions, which do not depend on the units of x or of the values.
 * An entry's scale is the move that would change the values by their own size, through its slope or its curvature.
 * It is guessed from the first point, and corrected whenever a difference contradicts it (Gill and others 1983).
 */
export class Differences {
  /** The largest second derivative that the last central difference along each entry showed. */
  readonly curvatures: Vector;
  /** Whether an entry that changes nothing may be in vast units, so that longer steps are worth their calls. */
  explores = false;
  private readonly scales: Vector;
  private steps = DOUBLE_STEPS;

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
  *along(at: Centre, j: number, formula: Formula, slopes: Vector): Work {
    const magnitude = Math.abs(at.x[j]);
    const unit = Math.max(1, magnitude);
    const first = this.scales[j] || magnitude || 1;
    let scale = first;
    /** The second difference of a longer step that has been tried, as a share of the values. */
    let longerBend = 0;

    slopes.fill(NaN);
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const step = Math.max(this.steps[formula] * scale, MOST_CHANGE * Number.EPSILON * magnitude);
      const found = yield* this.withStep(at, j, formula, step, slopes);
      if (!found) {
        scale /= MOST_CHANGE;
        continue;
      }
      const { slope, curvature } = found;
      const size = Math.max(at.size, slope * magnitude);
      const bend = (curvature * step * step) / size;
      const isFlat = slope === 0 && curvature === 0;
      // Curvature fades with the square of the step. Noise does not, and single precision leaves nothing at all.
      if (longerBend > 0 && longerBend < MOST_NOISE && (isFlat || bend > longerBend / 4)) {
        [this.steps, scale, longerBend] = [SINGLE_STEPS, first, 0];
        continue;
      }
      if (formula === "central") this.curvatures[j] = curvature;
      let measured = Math.min(size / slope, Math.sqrt(size / this.curvatures[j]));
      if (isFlat) measured = this.explores ? Infinity : Math.max(scale, unit);
      else if (!(measured > 0)) measured = scale;
      this.scales[j] = measured === Infinity ? first : scale;
      if (measured < SLACK * scale && scale < SLACK * measured) {
        // Noise passes for curvature, so only a longer scale is taken on trust.
        this.scales[j] = Math.max(scale, measured);
        return;
      }
      longerBend = measured < scale ? bend : 0;
      scale = clamp(measured, scale / MOST_CHANGE, scale * MOST_CHANGE);
    }
  }

  /** The slopes from one step. Returns their largest and the largest curvature, unless neither side has finite values. */
  *withStep(
    at: Centre,
    j: number,
    formula: Formula,
    step: number,
    slopes: Vector,
  ): Work<Derivatives | undefined> {
    const { x } = at;
    const centre = x[j];
    let above = this.reach(x, j, 2 * step);
    let below = this.reach(x, j, -2 * step);
    // An entry that its set holds still has no slope that matters.
    if (above === centre && below === centre) {
      slopes.fill(0);
      return { slope: 0, curvature: 0 };
    }
    while (above > centre || below < centre) {
      const [near, far] = placesBetween(below, centre, above, step);
      let failed = (yield* this.evaluate(at, j, near, this.sides[0])) ? centre : near;
      const isCurved = formula === "central" && far !== near;
      if (failed === centre && isCurved && !(yield* this.evaluate(at, j, far, this.sides[1]))) failed = far;
      if (failed === centre) return this.interpolate(at, near - centre, isCurved ? far - centre : 0, slopes);
      if (failed > centre) above = centre;
      else below = centre;
    }
    return undefined;
  }

  /** Returns whether the values are finite with entry j at `place`. */
  private *evaluate(at: Centre, j: number, place: number, out: Vector): Work<boolean> {
    const centre = at.x[j];
    at.x[j] = place;
    try {
      yield* finish(at.evaluate(at.x, out));
    } finally {
      at.x[j] = centre;
    }
    return out.every(Number.isFinite);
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
  private interpolate({ values, matters }: Centre, a: number, b: number, slopes: Vector): Derivatives {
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

/** A step to each side if there is room, and otherwise two to the side with more. */
function placesBetween(below: number, centre: number, above: number, step: number): [number, number] {
  if (centre + step <= above && centre - step >= below) return [centre + step, centre - step];
  const far = above - centre >= centre - below ? above : below;
  const near = centre + (far - centre) / 2;
  return [near === centre ? far : near, far];
}
