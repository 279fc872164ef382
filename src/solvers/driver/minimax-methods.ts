// The methods of `minimax`, each as a plan for the driver.
import type { Measurement } from "../../problems/problem.ts";
import { Extragradient } from "../methods/extragradient.ts";
import { PreconditionedSreda } from "../methods/quasi-newton-sreda.ts";
import { type FirstOrderMethod, firstOrderMethods } from "../paper/methods.ts";
import { largeOrAll, type Schedule } from "../paper/schedule.ts";
import { sreda } from "../paper/sreda.ts";
import { confirm } from "../parts/confirm.ts";
import { EnvelopeDescent } from "../parts/envelope-descent.ts";
import { FIRST_LARGE_BATCH } from "../parts/large-batch.ts";
import { PathWatch } from "../parts/path-watch.ts";
import { ProbingTuner } from "../parts/probing-tuner.ts";
import { auto } from "./minimax-auto.ts";
import { measuredNorm, type OracleContext } from "./oracle-context.ts";
import type { Reason } from "./report.ts";
import type { Plan } from "./run.ts";
import type { FirstOrderSolver, Solver, Steps, Traits, Tuner } from "./solver.ts";

export type OraclePlan = Omit<Plan, "problem" | "point">;
export type OracleMethod = (context: OracleContext) => OraclePlan;
export type MinimaxMethod = "auto" | "extragradient" | FirstOrderMethod;

/** The entries that leave SREDA free to choose its own steps and batches. */
const FREE_ENTRIES: readonly string[] = ["iterations", "output", "maxMove"] satisfies (keyof Schedule)[];

export function methodNamed(name: MinimaxMethod): OracleMethod {
  if (name === "auto") return autoMethod;
  if (name === "extragradient") return extragradientMethod;
  return name === "sreda" ? sredaMethod : asPrinted(firstOrderMethods[name]);
}

export function methodNames(): string[] {
  return ["auto", "extragradient", ...Object.keys(firstOrderMethods)];
}

function autoMethod(context: OracleContext): OraclePlan {
  const names: string[] = [];
  const begin = (name: string) => void (names.includes(name) || names.push(name));
  const descent = new EnvelopeDescent(context);
  const solver = {
    get name() {
      return names.join("+") || "auto";
    },
    iterate: () => auto(context, descent, begin),
  };
  return selfTuned(context, solver, descent);
}

function sredaMethod(context: OracleContext): OraclePlan {
  const entries = Object.entries(context.given);
  const isFree = entries.every(([key, value]) => value === undefined || FREE_ENTRIES.includes(key));
  if (!isFree) return asPrinted(sreda)(context);
  const descent = new EnvelopeDescent(context);
  // Quasi-Newton steps need a strongly concave y. Without one, plain steps may still converge.
  let plain: OraclePlan | undefined;
  function* iterate(): Steps<Reason> {
    if (!plain) {
      const reason = (yield* new PreconditionedSreda(context, descent).run()) ?? "stalled";
      if (reason !== "not concave") return reason;
      context.problem.conditioning.forget();
      plain = asPrinted(sreda)(context);
      yield* plain.tuner?.start?.() ?? [];
    }
    return (yield* plain.solver.iterate()) ?? "stalled";
  }
  const tuner: Tuner = {
    review: (measurement) => plain?.tuner?.review(measurement) ?? "kept",
    probe: () => plain?.tuner?.probe?.(),
  };
  return { ...selfTuned(context, { name: "sreda", iterate }, descent), tuner };
}

function extragradientMethod(context: OracleContext): OraclePlan {
  function* iterate(): Steps<Reason> {
    return (yield* new Extragradient(context).run()) ?? "stalled";
  }
  return selfTuned(context, { name: "extragradient", iterate });
}

function selfTuned(context: OracleContext, solver: Solver, descent?: EnvelopeDescent): OraclePlan {
  const { problem, schedule, given } = context;
  if (problem.size === Infinity) schedule.largeBatch = given.largeBatch ?? FIRST_LARGE_BATCH;
  return { solver, solverMeasures: true, confirm: () => confirm(context, descent?.maximizer) };
}

/** A method of the paper, with one plain step for each player. Probes fill in what the schedule leaves out. */
export function asPrinted({ traits, create }: FirstOrderSolver): OracleMethod {
  return (context) => {
    const { problem, schedule, given, mayGiveUp } = context;
    const finite = problem.size < Infinity;
    const probing = isSettled(given, traits, finite) ? undefined : new ProbingTuner(context, traits);
    const watch = new PathWatch(problem, context.point);
    const review = (measurement: Measurement) => {
      const verdict = probing?.review(measurement) ?? "kept";
      const isWatched = mayGiveUp && verdict === "kept" && Number.isFinite(measurement.gradientNorm);
      if (isWatched) watch.observe(measuredNorm(context));
      return watch.ending ?? verdict;
    };
    const large = () => largeOrAll(traits.movesX ? schedule.largeBatch : schedule.startBatch, problem.size);
    return {
      solver: create(context),
      tuner: { start: () => probing?.start(), review, probe: () => probing?.probe() },
      // A finite sum is only ever measured whole, so a sampled large batch leaves that to the driver.
      measuresByGradient: () => !finite || large() === Infinity,
      confirm: traits.movesX ? () => confirm(context) : undefined,
    };
  };
}

/** Whether the schedule leaves nothing to estimate or correct, so that it runs with no probes. */
function isSettled(
  given: Partial<Schedule>,
  { estimator, ascent, movesX }: Traits,
  finite: boolean,
): boolean {
  const recursive = estimator === "recursive";
  const needed: (keyof Schedule)[] = movesX ? ["stepX", "stepY"] : ["stepY", "startSteps"];
  if (movesX && estimator !== "full") needed.push("smallBatch");
  if ((movesX && recursive) || given.svrg || (given.proximal && ascent === "single")) needed.push("period");
  if (!finite && movesX) needed.push("largeBatch");
  if (!finite && recursive) needed.push("startBatch");
  return given.backoff === false && needed.every((key) => given[key] !== undefined);
}
