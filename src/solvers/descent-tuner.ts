import { copyPair, type Measurement, type Pair } from "../problems/problem.ts";
import type { SmoothProblem } from "../problems/smooth.ts";
import { ROUNDING } from "./run.ts";
import { baseSchedule, type Schedule } from "./schedule.ts";
import type { Tuner } from "./solver.ts";

const env = (name: string, fallback: number) => Number(process.env[name] ?? fallback);
const DEBUG = env("DEBUG", 0);

export function tuneSreda(
  problem: SmoothProblem,
  point: Pair,
  given: Partial<Schedule>,
): { schedule: Schedule; tuner: Tuner } {
  const { envelope, preconditioner, vectors, size } = problem;
  const formed = preconditioner.formCost < env("SFORM", 30);
  const exact = !!problem.exact;
  const rowsPerPeriod = size * env("PER", 0.5) * (exact ? 1 : env("RPER", 1));
  const stepCost = Math.max(
    problem.breakEvenBatch / env("BE", 3),
    formed ? size * preconditioner.solveCost : 0,
    exact ? 0 : point.y.length / env("YB", 200),
  );
  const smallBatch =
    given.smallBatch ??
    Math.ceil(
      Math.min(rowsPerPeriod / 8, Math.max(stepCost, formed ? rowsPerPeriod / env("Q", 32) : env("B", 8))),
    );
  const period = given.period ?? Math.ceil(rowsPerPeriod / smallBatch);
  const stepY = (point.y.length > 1 ? Math.min(1, env("LY", 1) / period) : 1) / problem.concavity;
  const schedule = { ...baseSchedule, smallBatch, period, stepX: 1, stepY, ...given } as Schedule;
  const anchor = problem.newPair();
  const direction = problem.newVector();
  const curved = problem.newVector();
  let anchorObjective = NaN;
  let promised = 0;
  let periods = 0;
  let rewound = false;
  let nextRefresh = 0;

  function review({ objective, gradientNorm }: Measurement): boolean {
    const promise = problem.promisedFall - promised;
    promised = problem.promisedFall;
    if (periods > 0 && !rewound) {
      const noise = ROUNDING * Math.abs(anchorObjective);
      const kept = (anchorObjective - objective + noise) / (promise + noise);
      if (DEBUG)
        console.log(
          periods,
          problem.budget.spent / size,
          objective,
          gradientNorm,
          schedule.stepX,
          kept,
          smallBatch,
          period,
          formed,
        );
      if (!(kept > 0) || !(gradientNorm >= 0)) {
        schedule.stepX /= env("CUT", 3);
        copyPair(anchor, point);
        rewound = true;
        return false;
      }
      const target = env("T", 0.7);
      schedule.stepX = Math.min(
        1,
        schedule.stepX *
          Math.max(0.5, Math.min(env("G", 2), Math.sqrt((1 - target) / Math.max(1e-9, 1 - kept)))),
      );
    }
    if (rewound) {
      rewound = false;
      return true;
    }
    if (periods === nextRefresh) {
      nextRefresh = Math.ceil(periods * env("NR", 1.5)) + 1;
      envelope.curve();
      preconditioner.refresh(formed, env("CAU", 10));
    }
    if (periods === 0) {
      preconditioner.apply(problem.measuredGradient, direction);
      envelope.hessianTimes(direction, curved);
      schedule.stepX = Math.min(
        formed ? env("S0", 3) / period : 1,
        (env("S1", 0.3) * vectors.dot(direction, problem.measuredGradient)) /
          Math.abs(vectors.dot(direction, curved)),
      );
    }
    periods++;
    anchor.x.set(point.x);
    problem.respond(anchor);
    anchorObjective = objective;
    return true;
  }
  return { schedule, tuner: { review } };
}
