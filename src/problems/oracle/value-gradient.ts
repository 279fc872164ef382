import type { Pair, Vector } from "../../vector.ts";
import { PAUSE, type Work } from "../problem.ts";
import { PLAYERS, type Player, zeroPair } from "../vector-steps.ts";
import { SET_OF } from "./constraints.ts";
import { Differences } from "./differences.ts";
import type { Oracle } from "./oracle.ts";
import type { UserCode } from "./user-code.ts";

/** Entries between pauses, at two calls each. */
const ENTRIES_PER_PAUSE = 16;

/** The calls of `value` that one gradient takes, unless a step has to be tried again. */
export function callsPerGradient({ dimX, dimY }: Oracle<unknown>): number {
  return 2 * (dimX + dimY) + 1;
}

/** Differences of one value along a player's entries, inside that player's set. */
export function differencesOf(oracle: Oracle<unknown>, user: UserCode, player: Player): Differences {
  const set = SET_OF[player];
  const project = oracle[set] && ((vector: Vector) => user.project(oracle, set, vector));
  return new Differences(player === "x" ? oracle.dimX : oracle.dimY, 1, project);
}

/** The gradient of one sample, from `value` alone. It is central, since SARAH takes differences of these in turn. */
export class ValueGradient {
  private readonly differences: Record<Player, Differences>;
  /** The last gradient, which tells the size of the terms in F. */
  private readonly last: Pair;
  private readonly values = new Float64Array(1);
  private readonly slopes = new Float64Array(1);
  private entries = 0;

  constructor(oracle: Oracle<unknown>, user: UserCode) {
    this.differences = { x: differencesOf(oracle, user, "x"), y: differencesOf(oracle, user, "y") };
    this.last = zeroPair(oracle.dimX, oracle.dimY);
  }

  /** Adds the gradient into `sum`, and returns F. `value` gives F wherever `at` then is. */
  *add(at: Pair, value: () => number, sum: Pair): Work<number> {
    const { values, slopes, last } = this;
    values[0] = value();
    let size = Math.abs(values[0]);
    if (!(size < Infinity)) {
      sum.y[0] += values[0];
      return values[0];
    }
    for (const player of PLAYERS)
      for (let j = 0; j < at[player].length; j++) size += Math.abs(last[player][j] * at[player][j]);
    const evaluate = (_: Vector, out: Vector) => {
      out[0] = value();
    };
    for (const player of PLAYERS) {
      const centre = { x: at[player], values, size, evaluate };
      for (let j = 0; j < centre.x.length; j++) {
        yield* this.differences[player].along(centre, j, "central", slopes);
        sum[player][j] += slopes[0];
        last[player][j] = Number.isFinite(slopes[0]) ? slopes[0] : 0;
        if (++this.entries % ENTRIES_PER_PAUSE === 0) yield PAUSE;
      }
    }
    return values[0];
  }
}
