import { copyPair, type Pair, type Vector } from "../../vector.ts";
import { ALL, type Work } from "../problem.ts";
import { type Both, dot, PLAYERS } from "../vector-steps.ts";
import type { Constraints } from "./constraints.ts";
import { RunningMean } from "./running-mean.ts";
import type { Sampler } from "./sampler.ts";

/** The gradient at a point from a large batch, with its noise. */
export class Snapshot {
  readonly mean: Pair;
  /** The squared length of each player's gradient mapping. */
  readonly squared: Both = { x: 0, y: 0 };
  /** The variance of that mapping for one sample, summed over the entries. */
  readonly variance: Both = { x: 0, y: 0 };
  /** f's slope along y's gradient mapping, and the step of that mapping. Off a set the slope is `squared.y`. */
  ascent = { slope: 0, step: 0 };
  count = 0;
  /** F over the same samples, for an expectation. */
  readonly values = new RunningMean(new Float64Array(1));
  private readonly gradients: { x: RunningMean; y: RunningMean };
  private readonly mappings: { x: RunningMean; y: RunningMean };

  constructor(
    private readonly sampler: Sampler<unknown>,
    private readonly constraints: Constraints,
    private readonly takesValues: boolean,
    newVector: (length: number) => Vector,
  ) {
    const { x, y } = sampler.group;
    const gradients = { x: new RunningMean(newVector(x.length)), y: new RunningMean(newVector(y.length)) };
    this.gradients = gradients;
    this.mappings = {
      x: constraints.has.x ? new RunningMean(newVector(x.length)) : gradients.x,
      y: constraints.has.y ? new RunningMean(newVector(y.length)) : gradients.y,
    };
    this.mean = { x: gradients.x.mean, y: gradients.y.mean };
  }

  *take(at: Pair, batch: number): Work {
    const { gradients, mappings, values } = this;
    for (const mean of [gradients.x, gradients.y, mappings.x, mappings.y, values]) mean.clear();
    yield* this.extend(at, batch);
  }

  /** Adds more samples at the same point. */
  *extend(at: Pair, batch: number): Work {
    const { sampler, constraints, gradients, mappings } = this;
    const add = (size: number, value: number) => {
      this.values.add(Float64Array.of(value), size);
      for (const player of PLAYERS) {
        const gradient = sampler.group[player];
        gradients[player].add(gradient, size);
        if (constraints.has[player])
          mappings[player].add(constraints.mapping(player, at[player], gradient), size);
      }
    };
    yield* sampler.inGroups(at, undefined, batch, add, this.takesValues && batch !== ALL);
    for (const player of PLAYERS) this.variance[player] = mappings[player].variance;
    this.read(at, gradients.y.count);
  }

  /** Takes the gradient of a whole finite sum as it is given. The variance stays that of the last `take`. */
  adopt(at: Pair, gradient: Pair, size: number): void {
    copyPair(gradient, this.mean);
    this.read(at, size);
  }

  private read(at: Pair, count: number): void {
    this.count = count;
    this.squared.x = this.constraints.squaredMapping("x", at.x, this.mean.x);
    const mappingY = this.constraints.mapping("y", at.y, this.mean.y);
    this.squared.y = dot(mappingY, mappingY);
    const slope = dot(this.mean.y, mappingY);
    const step = this.constraints.has.y ? this.constraints.steps().y : 0;
    this.ascent = { slope: Math.max(slope, this.squared.y), step };
  }
}
