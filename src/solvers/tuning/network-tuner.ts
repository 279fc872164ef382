import type { NetworkPredictor } from "../../predictors/network/predictor.ts";
import type { Measurement, Problem } from "../../problems/problem.ts";
import type { RobustProblem } from "../../problems/robust/problem.ts";
import type { Random } from "../../random.ts";
import type { Pair } from "../../vector.ts";
import type { Plan } from "../driver/run.ts";
import { sreda } from "../first-order/sreda.ts";
import type { Schedule } from "../schedule.ts";
import type { Verdict } from "../solver.ts";
import { type PathParts, type Period, stages } from "./network-path.ts";
import { NetworkSteps } from "./network-steps.ts";

export interface NetworkChoices extends Pick<PathParts, "holdOut" | "firstStrength" | "hasTolerance"> {
  schedule?: Partial<Schedule>;
  /** The multiply-adds of a forward pass over all rows. */
  passCost: number;
  random: Random;
}

/**
 * A decision looks back over periods worth this many multiply-adds, up to a limit. A small problem can afford
 * that patience, and needs it: its periods are short, and it often starts on a plateau.
 */
const WINDOW_COST = 2e7;
const MAX_WINDOW = 8;

/** SREDA on a network, with the stages of network-path.ts. `kept.scale` is the penalty's at the point returned. */
export function planNetworkSreda(
  problem: RobustProblem,
  predictor: NetworkPredictor,
  point: Pair,
  choices: NetworkChoices,
): { plan: Plan; kept: { scale: number } } {
  const { penalty } = problem.parts;
  const { holdOut, random } = choices;
  const steps = new NetworkSteps(problem, predictor, point.x, choices.schedule);
  const window = Math.max(1, Math.min(MAX_WINDOW, Math.round(WINDOW_COST / choices.passCost)));
  const setStrength = (strength: number) => {
    penalty.scale = strength / 2;
  };
  const path = stages({ ...choices, steps, window, setStrength, budget: problem.budget });
  const kept = { scale: penalty.scale };
  const least = { heldOut: Infinity, objective: Infinity };
  let rewound = false;

  function describe({ objective }: Measurement): Period {
    const losses = holdOut?.losses(objective - penalty.value(point.x)) ?? { training: NaN, heldOut: NaN };
    return { objective, ...losses, settled: steps.isSettled };
  }

  function review(measurement: Measurement): Verdict {
    if (!steps.tolerates(measurement)) {
      if (!steps.hasMoved || !steps.schedule.backoff) return "diverged";
      steps.rewind();
      rewound = true;
      return "rewound";
    }
    steps.accept(measurement);
    // The point that a rewind went back to has been judged already.
    if (!rewound) {
      const next = path.next(describe(measurement));
      if (next.done) return next.value;
      if (steps.isRestarting) return "rewound";
    }
    rewound = false;
    steps.prepare();
    return "kept";
  }

  /** The least held-out loss while rows are held out, and after that the least Φ. */
  function isBest(measurement: Measurement): boolean {
    const figure = predictor.heldOut ? "heldOut" : "objective";
    const value = describe(measurement)[figure];
    if (!(value < least[figure])) return false;
    least[figure] = value;
    kept.scale = penalty.scale;
    return true;
  }

  const steered: Problem = Object.assign(Object.create(problem), {
    descend: steps.descend.bind(steps),
    // A small gradient on part of the rows, under a penalty that is still on trial, proves nothing.
    measure: (at: Pair, fresh?: Pair) => ({ ...problem.measure(at, fresh), unproven: !!predictor.heldOut }),
  });
  const solver = sreda.create({ problem: steered, point, schedule: steps.schedule, random });
  const tuner = { start: () => void path.next(), review };
  return {
    plan: { problem: steered, point, solver, tuner, isBest, solverMeasures: true, defaultTolerance: -1 },
    kept,
  };
}
