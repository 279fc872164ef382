import type { OracleProblem } from "../../problems/oracle/problem.ts";
import { RunningMean } from "../../problems/oracle/running-mean.ts";
import { ALL, type Work } from "../../problems/problem.ts";
import { addScaled, type Both, dot, norm, PLAYERS, type Player, scale } from "../../problems/vector-steps.ts";
import type { Random } from "../../random.ts";
import type { Pair, Vector } from "../../vector.ts";

/** What probes found. Each is the most over the directions tried. */
export interface Curvature {
  /** ‖∇²ₓₓf‖ and ‖∇²ᵧᵧf‖. */
  smoothness: Both;
  /** ‖∇²ₓᵧf·(∇²ᵧᵧf)⁻¹·∇²ᵧₓf‖, the curvature that y's response adds to Φ. */
  coupling: number;
  /** 1/μ. */
  flatness: number;
  /** Where only y's response makes Φ convex along the path: f's negative curvature in x over its concavity in y. */
  timeScale: number;
  /** One sample's variance in each block of the Hessian. */
  noise: { xx: number; xy: number; yy: number };
}

/** The share of each direction that is drawn anew, so that power iteration can leave an eigenvector that has faded. */
const RESTART = 0.2;
/** A concavity below this share of y's largest is none that plain steps could use: they would number a million. */
const LINEAR = 1e-6;
/** A move below this share of the point's length would measure rounding. */
export const RESOLUTION = 1e-7;

export function noCurvature(): Curvature {
  return {
    smoothness: { x: 0, y: 0 },
    coupling: 0,
    flatness: 0,
    timeScale: 0,
    noise: { xx: 0, xy: 0, yy: 0 },
  };
}

/** Power iteration by differences of gradients on common samples, carried on from one round to the next. */
export class Prober {
  private readonly directions: Pair;
  private readonly moved: Pair;
  private readonly move: Pair;
  private readonly means: Record<Player, RunningMean>;
  private readonly change: Pair;
  private found = noCurvature();
  private batch = ALL;

  constructor(
    private readonly problem: OracleProblem,
    private readonly point: Pair,
    private readonly random: Random,
  ) {
    this.directions = problem.newPair();
    this.moved = problem.newPair();
    this.move = problem.newPair();
    this.means = {
      x: new RunningMean(problem.newVector(point.x.length)),
      y: new RunningMean(problem.newVector(point.y.length)),
    };
    this.change = { x: this.means.x.mean, y: this.means.y.mean };
  }

  /** One round, as far as `reach` from the point. `path` is where the run came from: it shows the flat directions. */
  *probe(reach: Both, batch: number, path?: Pair): Work<Curvature> {
    const { point, directions, change, move } = this;
    this.found = noCurvature();
    this.batch = batch;
    if (point.x.length > 0 && (yield* this.along("x", this.restart("x"), reach.x))) {
      // The next direction is Φ's Hessian times this one: f's own part, and what y's response adds.
      const sign = dot(change.x, move.x) < 0 ? -1 : 1;
      addScaled(directions.x, directions.x.fill(0), sign / norm(move.x), change.x);
      const coupling = (yield* this.along("y", change.y, reach.y))?.coupling;
      if (coupling) addScaled(directions.x, directions.x, coupling / norm(change.x), change.x);
    }
    if (yield* this.along("y", this.restart("y"), reach.y)) directions.y.set(change.y);
    const inX = path && (yield* this.towards("x", path.x));
    const inY = path && (yield* this.towards("y", path.y));
    if (inX && inY && inY.coupling > -inX.curvature / 2)
      this.found.timeScale = -inX.curvature / inY.curvature;
    return this.found;
  }

  /** Mixes in some of the way that the player is heading, which keeps it inside its set, and some noise. */
  private restart(player: Player): Vector {
    const { constraints, snapshot } = this.problem;
    const direction = this.directions[player];
    const gradient = constraints.mapping(player, this.point[player], snapshot.mean[player]);
    const sign = player === "x" ? -1 : 1;
    scale(direction, (sign * dot(direction, gradient) < 0 ? -1 : 1) / (norm(direction) || 1));
    addScaled(direction, direction, (sign * RESTART) / (norm(gradient) || 1), gradient);
    // A uniform draw on an interval of length 1 has the variance 1/12.
    const spread = RESTART * Math.sqrt(12 / direction.length);
    for (let i = 0; i < direction.length; i++) direction[i] += spread * (this.random() - 0.5);
    return direction;
  }

  private along(player: Player, direction: Vector, length: number) {
    const target = this.moved[player];
    addScaled(target, this.point[player], length / (norm(direction) || 1), direction);
    this.problem.constraints.project(player, target);
    return this.towards(player, target);
  }

  /** Moves one player alone, and notes how the gradient changes. Returns nothing if the move is too short to tell. */
  private *towards(
    player: Player,
    target: Vector,
  ): Work<{ curvature: number; coupling: number } | undefined> {
    const { problem, point, moved, move, change, means, found } = this;
    const other = player === "x" ? "y" : "x";
    moved[player].set(target);
    moved[other].set(point[other]);
    addScaled(move[player], target, -1, point[player]);
    const squared = dot(move[player], move[player]);
    if (!(Math.sqrt(squared) > (RESOLUTION / 1000) * norm(point[player]))) return undefined;
    for (const each of PLAYERS) means[each].clear();
    yield* problem.sampler.inGroups(moved, point, this.batch, (size) => {
      for (const each of PLAYERS) means[each].add(problem.sampler.group[each], size);
    });
    const { smoothness, noise } = found;
    const own = player === "x" ? "xx" : "yy";
    noise[own] = Math.max(noise[own], means[player].variance / squared);
    noise.xy = Math.max(noise.xy, means[other].variance / squared);
    smoothness[player] = Math.max(
      smoothness[player],
      Math.sqrt(dot(change[player], change[player]) / squared),
    );
    const curvature = dot(change[player], move[player]) / squared;
    if (player === "x") return { curvature, coupling: 0 };
    problem.conditioning.observe(move.y, change);
    const cross = dot(change.x, change.x) / squared;
    // Where f is linear in y, x's response gives y a concavity of cross/‖∇²ₓₓf‖. Twice that keeps y the slower.
    const isLinear = Math.abs(curvature) <= LINEAR * smoothness.y;
    const concavity = isLinear ? (2 * cross) / (smoothness.x || Math.sqrt(cross)) : Math.abs(curvature);
    if (!(concavity > 0)) return undefined;
    smoothness.y = Math.max(smoothness.y, concavity);
    found.coupling = Math.max(found.coupling, cross / concavity);
    found.flatness = Math.max(found.flatness, 1 / concavity);
    return { curvature: concavity, coupling: cross / concavity };
  }
}
