import { addScaled, clamp, dot, norm, squaredDistance } from "../../problems/vector-steps.ts";
import type { Vector } from "../../vector.ts";
import type { SecantMetric } from "./secant-metric.ts";

/** The model is solved until its projected gradient has fallen by this factor, */
const ACCURACY = 1e-2;
/** within this many entries' worth of iterations, and these bounds on their number. More saved no evaluations. */
const WORK = 2 ** 15;
const ITERATIONS = { least: 10, most: 100 };
/** The model may rise above its last value, but not above the worst of this many (Birgin, Martínez and Raydan 2000). */
const NONMONOTONE = 10;

/**
 * The quasi-Newton step on a set (Schmidt, van den Berg, Friedlander and Murphy 2009): the quadratic model is
 * minimised over the set by spectral projected gradients, which takes projections but no evaluations.
 */
export class ProjectedNewton {
  private readonly iterate: Vector;
  private readonly slope: Vector;
  private readonly move: Vector;
  private readonly image: Vector;

  constructor(
    newVector: () => Vector,
    private readonly metric: SecantMetric,
    private readonly project: (vector: Vector) => void,
  ) {
    [this.iterate, this.slope, this.move, this.image] = [0, 1, 2, 3].map(newVector);
  }

  /**
   * Turns `direction`, the step that ignores the set, into one that stays in it. Returns the fall that the slope
   * promises for it, and the model's curvature along it.
   */
  constrain(point: Vector, gradient: Vector, direction: Vector): { fall: number; curvature: number } {
    const { metric, iterate, slope, move, image } = this;
    addScaled(move, point, 1, direction);
    iterate.set(move);
    this.project(iterate);
    const freeFall = -dot(gradient, direction);
    if (squaredDistance(iterate, move) === 0) return { fall: freeFall, curvature: freeFall };

    iterate.set(point);
    slope.set(gradient);
    let model = 0;
    const recent = [model];
    let step = metric.plainStep as number;
    const enough = ACCURACY * this.stepFrom(point, gradient, step);
    const most = clamp(WORK / point.length, ITERATIONS.least, ITERATIONS.most);
    for (let k = 0; k < most; k++) {
      if (!(this.stepFrom(iterate, slope, step) > enough * Math.min(1, (metric.plainStep as number) / step)))
        break;
      metric.multiply(move, image);
      const [squared, curvature] = [dot(move, move), dot(move, image)];
      if (!(curvature > 0)) break;
      // A projection's move has at least this slope, which rounding can hide beside a large normal component.
      const fall = Math.max(-dot(slope, move), squared / step);
      const isTooLong = model - fall + curvature / 2 > Math.max(...recent);
      const length = isTooLong ? fall / curvature : 1;
      model += length * ((length * curvature) / 2 - fall);
      if (recent.push(model) > NONMONOTONE) recent.shift();
      addScaled(iterate, iterate, length, move);
      addScaled(slope, slope, length, image);
      step = squared / curvature;
    }
    addScaled(direction, iterate, -1, point);
    addScaled(image, slope, -1, gradient);
    const curvature = dot(direction, image);
    return { fall: curvature / 2 - model, curvature };
  }

  /** Puts a projected gradient step in `move`, and returns the length of the gradient mapping. */
  private stepFrom(point: Vector, gradient: Vector, step: number): number {
    addScaled(this.move, point, -step, gradient);
    this.project(this.move);
    addScaled(this.move, this.move, -1, point);
    return norm(this.move) / step;
  }
}
