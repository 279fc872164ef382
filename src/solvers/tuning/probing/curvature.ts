// Smoothness, concavity and their noise, from differences of gradients on common samples.
import { addScaled, dot, norm, scale } from "../../../problems/plain-vectors.ts";
import type { Both, ProbedProblem } from "../../../problems/probed.ts";
import type { Random } from "../../../random.ts";
import { copyPair, type Pair, type Vector } from "../../../vector.ts";

/** What one round of probes found. Each is the most over the directions tried. */
export interface Curvature {
  /** ‖∇²ₓₓf‖ and ‖∇²ᵧᵧf‖. */
  stiffness: Both;
  /** The curvature that y's response adds to Φ. */
  coupling: number;
  /** The change in ∇ₓf over the change in ∇ᵧf, as y moves. */
  leverage: number;
  /** 1/μ. */
  flatness: number;
  /** Where only y's response makes Φ convex: the negative curvature of f in x, over μ. */
  lag: number;
  /** One sample's variance in each block of the Hessian. */
  noise: { xx: number; xy: number; yy: number };
}

/** The share of each probe's direction that is new, so that power iteration notices a change of landscape. */
const STIR = 0.2;
/** A move below this share of the point's length would measure rounding. */
export const RESOLUTION = 1e-7;

export function flatCurvature(): Curvature {
  const noise = { xx: 0, xy: 0, yy: 0 };
  return { stiffness: { x: 0, y: 0 }, coupling: 0, leverage: 0, flatness: 0, lag: 0, noise };
}

/** Power iteration, carried on from one round of probes to the next. Every probe keeps y in its set. */
export class Prober {
  private readonly stiffest: Pair;
  private readonly moved: Pair;
  private readonly move: Pair;
  private readonly response: Vector;
  private found = flatCurvature();
  private batch = 1;

  constructor(
    private readonly problem: ProbedProblem,
    private readonly point: Pair,
    private readonly random: Random,
  ) {
    this.stiffest = problem.newPair();
    this.moved = problem.newPair();
    this.move = problem.newPair();
    this.response = problem.newPair().y;
  }

  /** Probes as far as `reach` from the point, where the gradient is `gradient`; and towards `other`, if given. */
  probe(gradient: Pair, reach: Both, batch: number, other?: Pair): Curvature {
    this.found = flatCurvature();
    this.batch = batch;
    if (this.point.x.length > 0) this.probeX(gradient, reach);
    this.probeY(gradient.y, reach.y);
    if (other) this.probePath(other);
    return this.found;
  }

  /** Iterates on Φ's Hessian: x moves, and then y moves as it would in answer. */
  private probeX(gradient: Pair, reach: Both): void {
    const { problem, point, moved, response } = this;
    const direction = this.stir(this.stiffest.x, gradient.x, -1);
    addScaled(moved.x, point.x, reach.x, direction);
    const own = this.readX();
    if (!own) return;
    response.set(own.change.y);
    addScaled(direction, direction.fill(0), (own.along < 0 ? -1 : 1) / reach.x, own.change.x);

    // Taken through the projection, the answer is zero along constraints that the gradient presses on.
    const step = problem.mappingStep;
    const push = norm(response);
    if (push === 0) return;
    const length = Math.max(Math.min(step * push, reach.y), RESOLUTION * norm(point.y));
    addScaled(moved.y, point.y, step, gradient.y);
    addScaled(response, moved.y, length / push, response);
    problem.project(moved.y);
    problem.project(response);
    addScaled(response, response, -1, moved.y);
    if (norm(response) < 1e-3 * length) return;
    addScaled(moved.y, point.y, 1, response);
    problem.project(moved.y);
    const answer = this.readY();
    const pull = answer ? norm(answer.change.x) : 0;
    if (answer && pull > 0) addScaled(direction, direction, answer.coupling / pull, answer.change.x);
  }

  private probeY(u: Vector, reach: number): void {
    const { problem, point, moved } = this;
    addScaled(moved.y, point.y, problem.mappingStep, u);
    problem.project(moved.y);
    addScaled(moved.y, moved.y, -1, point.y);
    const direction = this.stir(this.stiffest.y, moved.y, 1);
    addScaled(moved.y, point.y, reach, direction);
    problem.project(moved.y);
    const own = this.readY();
    if (own) direction.set(own.change.y);
  }

  /** The run's own path shows the flat directions, and any that are going unstable. */
  private probePath(other: Pair): void {
    const { moved, found } = this;
    moved.x.set(other.x);
    const inX = this.readX();
    moved.y.set(other.y);
    const inY = this.readY();
    if (inX && inY && inX.along < 0 && inY.coupling > -inX.along / 2) found.lag = -inX.along / inY.concavity;
  }

  /** Mixes in some of the way that the player is heading and some noise, and returns a unit vector. */
  private stir(direction: Vector, gradient: Vector, sign: number): Vector {
    const slope = norm(gradient);
    const length = norm(direction);
    if (length > 0) scale(direction, (sign * dot(direction, gradient) < 0 ? -1 : 1) / length);
    if (slope > 0) addScaled(direction, direction, (sign * STIR) / slope, gradient);
    const spread = STIR * Math.sqrt(12 / direction.length);
    for (let i = 0; i < direction.length; i++) direction[i] += spread * (this.random() - 0.5);
    scale(direction, 1 / norm(direction));
    return direction;
  }

  private readX() {
    const read = this.read("x", "y");
    if (read) this.found.noise.xx = Math.max(this.found.noise.xx, read.ownNoise);
    return read;
  }

  private readY() {
    const read = this.read("y", "x");
    if (!read) return undefined;
    const { found } = this;
    found.noise.yy = Math.max(found.noise.yy, read.ownNoise);
    // Where f is linear in y nothing can be promised, but x's answer bends y's path if f is convex in x.
    const borrowed =
      read.own === 0 && found.stiffness.x > 0 ? (2 * read.cross * read.cross) / found.stiffness.x : 0;
    found.stiffness.y = Math.max(found.stiffness.y, borrowed);
    const concavity =
      Math.max(Math.abs(read.along), 1e-3 * read.own, borrowed) || 1 / this.problem.mappingStep;
    const coupling = (read.cross * read.cross) / concavity;
    found.coupling = Math.max(found.coupling, coupling);
    found.leverage = Math.max(found.leverage, read.cross / concavity);
    found.flatness = Math.max(found.flatness, 1 / concavity);
    return { change: read.change, coupling, concavity };
  }

  /** How the gradient changes, for each unit of length, when one player alone goes to its place in `moved`. */
  private read(mover: keyof Pair, other: keyof Pair) {
    const { problem, point, moved, move, found } = this;
    moved[other].set(point[other]);
    copyPair(moved, move);
    addScaled(move[mover], move[mover], -1, point[mover]);
    const length = norm(move[mover]);
    if (!(length > (RESOLUTION / 1000) * norm(point[mover]))) return undefined;
    const { mean: change, variance } = problem.difference(moved, point, this.batch);
    const squared = length * length;
    const own = norm(change[mover]) / length;
    found.stiffness[mover] = Math.max(found.stiffness[mover], own);
    found.noise.xy = Math.max(found.noise.xy, variance[other] / squared);
    const along = dot(change[mover], move[mover]) / squared;
    return { change, own, along, cross: norm(change[other]) / length, ownNoise: variance[mover] / squared };
  }
}
