import type { Vector } from "../../vector.ts";
import { finish, type MaybeWork, type Work } from "../problem.ts";
import { clamp } from "../vector-steps.ts";

/** The point at which to differentiate. */
export interface Centre {
  /** It is moved, and put back. */
  x: Vector;
  values: Vector;
  /** The size of the terms that the values were summed from, which sets their rounding. */
  size: number;
  /** Writes the values at a point. */
  evaluate(point: Vector, out: Vector): MaybeWork;
  /** How far each function is below the one that counts. Default 0. A low one has little say in the steps, */
  depths?: Vector;
  /** and none through its curvature from this depth on. */
  deep?: number;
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
    const longest = this.explores ? Infinity : Math.max(first, MOST_CHANGE * unit);
    let scale = first;
    /** The second difference of a longer step that has been tried, as a share of the values. */
    let longerBend = 0;
    /** The last scale that proved too short. A longer one may meet a wall, and is then taken back. */
    let tooShort = 0;
    let isLast = false;
    slopes.fill(NaN);
    for (let attempt = 0; attempt <= MOST_ATTEMPTS; attempt++) {
      const step = Math.max(this.steps[formula] * scale, MOST_CHANGE * Number.EPSILON * magnitude);
      const found = yield* this.withStep(at, j, formula, step, slopes);
      const { slope, curvature } = found ?? { slope: Infinity, curvature: Infinity };
      const size = found ? Math.max(at.size, slope * magnitude) : 1;
      const bend = (curvature * step * step) / size;
      const isFlat = slope === 0 && curvature === 0;
      // Curvature fades with the square of the step. Noise does not, and single precision leaves nothing at all.
      const isNoise = isFlat
        ? at.values.every((value) => Math.fround(value) === value)
        : bend > longerBend / 4;
      if (found && isNoise && longerBend > 0 && longerBend < MOST_NOISE) {
        [this.steps, scale, longerBend] = [SINGLE_STEPS, first, 0];
        continue;
      }
      if (found && formula === "central") this.curvatures[j] = curvature;
      let measured = Math.min(size / slope, Math.sqrt(size / this.curvatures[j]), longest);
      if (isFlat) measured = this.explores ? Infinity : Math.max(scale, unit);
      // Values of zero have no size to go by.
      else if (size === 0) measured = scale;
      const fits = measured < SLACK * scale && scale < SLACK * measured;
      // Noise passes for curvature, so only a longer scale is taken on trust.
      this.scales[j] = measured === Infinity ? first : fits ? Math.max(scale, measured) : scale;
      if (fits || isLast || (measured > scale && attempt >= MOST_ATTEMPTS - 1)) return;
      if (measured > scale) tooShort = scale;
      else isLast = tooShort > 0;
      longerBend = measured < scale ? bend : 0;
      scale = clamp(measured, Math.max(tooShort, scale / MOST_CHANGE), scale * MOST_CHANGE);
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
  private interpolate(
    { values, size, depths, deep = 0 }: Centre,
    a: number,
    b: number,
    slopes: Vector,
  ): Derivatives {
    const [atA, atB] = this.sides;
    let slope = 0;
    let curvature = 0;
    for (let i = 0; i < values.length; i++) {
      const chord = (atA[i] - values[i]) / a;
      const bend = b ? ((atB[i] - values[i]) / b - chord) / (b - a) : 0;
      slopes[i] = chord - a * bend;
      const depth = depths?.[i] ?? 0;
      slope = Math.max(slope, Math.abs(slopes[i]) / (depth > size && size > 0 ? depth / size : 1));
      if (depth <= deep) curvature = Math.max(curvature, 2 * Math.abs(bend));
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
