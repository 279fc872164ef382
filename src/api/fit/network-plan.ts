// SREDA on a network: the paper's estimator, a direction with momentum and the step rule, led by early stopping.
import { withDefaults } from "../../checks.ts";
import {
  type Period,
  SINGLE_ROUNDING,
  type StoppingChoices,
  stages,
} from "../../predictors/network/early-stopping.ts";
import type { NetworkPredictor } from "../../predictors/network/predictor.ts";
import type { Measurement } from "../../problems/problem.ts";
import type { RobustProblem } from "../../problems/robust/problem.ts";
import type { Random } from "../../random.ts";
import type { Plan } from "../../solvers/driver/run.ts";
import type { Verdict } from "../../solvers/driver/solver.ts";
import { baseSchedule, type Schedule } from "../../solvers/paper/schedule.ts";
import { sreda } from "../../solvers/paper/sreda.ts";
import { momentumDirection } from "../../solvers/parts/momentum.ts";
import { StepRule } from "../../solvers/parts/step-rule.ts";
import type { Pair } from "../../vector.ts";

export interface NetworkChoices extends StoppingChoices {
  schedule?: Partial<Schedule>;
  random: Random;
}

// These were chosen by trial on the data sets of docs/benchmarks.md.

/** A period samples this share of the rows. Longer ones let the recursive estimate drift. */
const ROWS_PER_PERIOD = 1 / 3;
const BATCH = 192;
/** Small data gets smaller batches, down to this, so that a period still has several steps. */
const LEAST_BATCH = 16;
const LEAST_PERIOD = 4;
const FIRST_STEP = 0.05;
const MOMENTUM = 0.7;
/** Under the exact curvature, the longest stable step with this momentum would be about 11. */
const LONGEST_STEP = 10;
/** Training may take this many times as long as the refreshes of the preconditioner. */
const WORK_PER_REFRESH = 4;

function chooseSchedule(problem: RobustProblem, given: Partial<Schedule>): Schedule {
  const { size, breakEvenBatch, preconditioner } = problem;
  const rows = size * ROWS_PER_PERIOD;
  // A step also sweeps x and applies the preconditioner, and its rows should cost as much.
  const worthwhile = Math.max(BATCH, breakEvenBatch, (size * preconditioner.solveCost) / 2);
  const smallBatch =
    given.smallBatch ?? Math.ceil(Math.max(LEAST_BATCH, Math.min(worthwhile, rows / LEAST_PERIOD)));
  const period = Math.max(LEAST_PERIOD, Math.ceil(rows / smallBatch));
  const own = { smallBatch, period, stepX: FIRST_STEP, stepY: 0, momentum: MOMENTUM };
  return withDefaults<Schedule>({ ...baseSchedule, ...own }, given);
}

/** `kept.scale` is the penalty's at the point returned. */
export function planNetworkSreda(
  problem: RobustProblem,
  predictor: NetworkPredictor,
  point: Pair,
  choices: NetworkChoices,
): { plan: Plan; kept: { scale: number } } {
  const { budget, size } = problem;
  const { penalty, adversary } = problem.parts;
  const { holdOut, random, schedule: given = {} } = choices;
  const schedule = chooseSchedule(problem, given);
  const direction = momentumDirection(problem, schedule.momentum);
  const rule = new StepRule("recursive", (objective) => SINGLE_ROUNDING * objective);
  const accepted = problem.newVector();
  const kept = { scale: penalty.scale };
  const least = { heldOut: Infinity, objective: Infinity };
  let nextRefresh = 0;
  /** Why the solver is to measure anew before it steps. */
  let interruption: "rewound" | "restarted" | undefined;

  /** The objective or the point has changed, so the next measurement is kept whatever it shows. */
  function restart(saved?: { x: Float64Array; step: number }): void {
    if (saved) {
      point.x.set(saved.x);
      schedule.stepX = saved.step;
      direction.stop();
    }
    rule.keep();
    nextRefresh = 0;
    interruption = "restarted";
  }

  const path = stages(choices, {
    budget,
    restart,
    save: () => ({ x: point.x.slice(), step: schedule.stepX }),
    setStrength(strength) {
      penalty.scale = strength / 2;
    },
  });

  function describe({ objective }: Measurement): Period {
    const losses = holdOut?.losses(objective - penalty.value(point.x)) ?? { training: NaN, heldOut: NaN };
    return { objective, ...losses };
  }

  function review(measurement: Measurement): Verdict {
    const { isKept, factor } = rule.judge(measurement);
    if (!isKept) {
      restart({ x: accepted, step: schedule.stepX * factor });
      interruption = "rewound";
      return interruption;
    }
    if (!(measurement.gradientNorm < Infinity)) return "diverged";
    schedule.stepX = Math.min(given.stepX ?? LONGEST_STEP, schedule.stepX * factor);
    if (schedule.backoff) rule.keep(measurement);
    accepted.set(point.x);
    // The point that a rewind went back to has been judged already.
    const isNew = interruption !== "rewound";
    interruption = undefined;
    const ending = isNew && path.next(describe(measurement)).value;
    if (ending) return ending;
    if (interruption) return "rewound";
    predictor.sampler.update();
    if (budget.spent >= nextRefresh) {
      adversary.differentiate();
      predictor.preconditioner.refresh();
      nextRefresh = budget.spent + WORK_PER_REFRESH * predictor.preconditioner.formCost * size;
    }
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

  const solver = sreda.create({ problem, point, schedule, random, direction });
  const tuner = { start: () => void path.next(), review };
  const measured: Plan["problem"] = {
    ...problem,
    newPair: () => problem.newPair(),
    measure: (at, fresh) => ({
      ...problem.measure(at, fresh),
      predictedFall: direction.endPeriod(),
      // A small gradient on part of the rows, under a penalty that is still on trial, proves nothing.
      unproven: !!predictor.heldOut,
    }),
  };
  return {
    plan: { problem: measured, point, solver, tuner, isBest, solverMeasures: true, defaultTolerance: -1 },
    kept,
  };
}
