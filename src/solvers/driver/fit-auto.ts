// The default method of `fit`: which solver opens, which finishes, and when one hands over.
import type { Measurement } from "../../problems/problem.ts";
import { DualAscent } from "../methods/dual-ascent.ts";
import { Newton } from "../methods/newton.ts";
import { planProximalNewton } from "../methods/proximal-newton.ts";
import { sreda } from "../paper/sreda.ts";
import { Slowdown } from "../parts/slowdown.ts";
import { planFirstOrder, type SmoothMethod } from "./fit-method.ts";
import { handOver } from "./handover.ts";
import type { Tuner, Verdict } from "./solver.ts";

/** The opener goes on while it halves the gradient norm within this many periods. Chosen by trial. */
const PATIENCE = 3;

export const auto: SmoothMethod = {
  takesSchedule: false,
  treatsY: "eliminated",
  plan(problem, point, choices) {
    if (problem.offerProximalModel) return planProximalNewton(problem, problem.offerProximalModel(), point);
    const createFinisher = () => new Newton(problem, point, choices.tolerance);
    const dual = problem.offerDual?.();
    if (dual) {
      const opener = new DualAscent(problem, dual, point, choices.tolerance);
      return {
        problem,
        point,
        solver: handOver(opener, () => opener.isSpent, createFinisher),
        solverMeasures: true,
      };
    }
    // Newton's method is the faster from the first step on a convex Φ; on tall data SREDA crosses the bumps sooner.
    const opensWithSreda = !problem.convex && problem.size > point.x.length && choices.hasExactMaximizer;
    if (!opensWithSreda) return { problem, point, solver: createFinisher(), solverMeasures: true };
    const opener = planFirstOrder(sreda, problem, point, choices);
    const tuner = new SlowdownWatch(opener.tuner);
    const solver = handOver(opener.solver, () => tuner.isSlow, createFinisher);
    return { problem, point, solver, tuner, solverMeasures: true };
  },
};

/** Passes measurements to the opener's tuner until the opener has slowed down. */
class SlowdownWatch implements Tuner {
  private readonly slowdown = new Slowdown();

  constructor(private readonly tuner: Tuner) {}

  get isSlow(): boolean {
    return this.slowdown.count >= PATIENCE;
  }

  review(measurement: Measurement): Verdict {
    if (this.isSlow) return "kept";
    if (this.tuner.review(measurement) === "rewound") return "rewound";
    this.slowdown.observe(measurement.gradientNorm);
    return "kept";
  }
}
