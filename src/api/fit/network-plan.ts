import type { NetworkPredictor } from "../../predictors/network/predictor.ts";
import type { Measurement, Problem } from "../../problems/problem.ts";
import type { RobustProblem } from "../../problems/robust/problem.ts";
import type { Random } from "../../random.ts";
import type { Plan } from "../../solvers/driver/run.ts";
import type { Verdict } from "../../solvers/driver/solver.ts";
import type { Schedule } from "../../solvers/paper/schedule.ts";
import { sreda } from "../../solvers/paper/sreda.ts";
import { type PathParts, type Period, stages } from "../../solvers/parts/network-path.ts";
import { NetworkSteps } from "../../solvers/parts/network-steps.ts";
import type { Pair } from "../../vector.ts";
import type { NetworkLayout } from "../../wasm/network/layout.ts";

export interface NetworkChoices extends Pick<PathParts, "holdOut" | "firstStrength" | "hasTolerance"> {
  schedule?: Partial<Schedule>;
  layout: NetworkLayout;
  /** ρ, for labels that are classes or standardised. */
  robustness: number;
  random: Random;
}

/** A problem is as cheap as the number of its periods that take this many multiply-adds forward. By trial. */
const CHEAP_COST = 2e7;
/** A period's sweeps over x take about as long as this many multiply-adds an entry, as measured. */
const SWEEP_COST = 50;
const MAX_WINDOW = 8;

/**
 * A cheap problem can afford a long window, and needs it: its periods are short, and it often starts on a plateau.
 * A large ρ needs one too, since it makes Φ stiff and each period's fall small.
 */
function choosePatience({ layout, robustness }: NetworkChoices): Pick<PathParts, "cheapness" | "window"> {
  const cheapness = Math.round(CHEAP_COST / (layout.rows * layout.rowCost + SWEEP_COST * layout.length));
  return {
    cheapness,
    window: Math.min(MAX_WINDOW, Math.max(1, cheapness, Math.floor(Math.sqrt(robustness) / 1.5))),
  };
}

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
  const setStrength = (strength: number) => {
    penalty.scale = strength / 2;
  };
  const path = stages({ ...choices, ...choosePatience(choices), steps, setStrength, budget: problem.budget });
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
