import type { Vector } from "../../vector.ts";
import { addScaled, type Both, dot, type Player, scale } from "../vector-steps.ts";
import type { Oracle } from "./oracle.ts";
import type { UserCode } from "./user-code.ts";

/** The field of a problem that holds each player's set. */
export const SET_OF = { x: "projectX", y: "project" } as const;

/** The sets of x and y, and the gradient mapping that measures stationarity on them. */
export class Constraints {
  readonly has: Record<Player, boolean>;
  private readonly scratch: Record<Player, Vector>;

  /** `steps` gives the current step of each player. */
  constructor(
    private readonly oracle: Oracle<unknown>,
    private readonly user: UserCode,
    readonly steps: () => Both,
    newVector: (length: number) => Vector,
  ) {
    const { dimX, dimY, projectX, project } = oracle;
    this.has = { x: projectX !== undefined, y: project !== undefined };
    this.scratch = { x: newVector(projectX ? dimX : 0), y: newVector(project ? dimY : 0) };
  }

  project(player: Player, vector: Vector): void {
    this.user.project(this.oracle, SET_OF[player], vector);
  }

  /**
   * (Π(y + λu) − y)/λ for y, and (x − Π(x − ηv))/η for x: the gradient, less what the set blocks. The next call may
   * overwrite the result. A longer step gives a shorter mapping, so η is held to the customary 1.
   */
  mapping(player: Player, point: Vector, gradient: Vector): Vector {
    if (!this.has[player]) return gradient;
    const mapped = this.scratch[player];
    const step = player === "x" ? -Math.min(1, this.steps().x) : this.steps().y;
    addScaled(mapped, point, step, gradient);
    this.project(player, mapped);
    addScaled(mapped, mapped, -1, point);
    scale(mapped, 1 / step);
    return mapped;
  }

  squaredMapping(player: Player, point: Vector, gradient: Vector): number {
    const mapped = this.mapping(player, point, gradient);
    return dot(mapped, mapped);
  }
}
