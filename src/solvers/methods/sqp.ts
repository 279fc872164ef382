import type { FiniteMax } from "../../problems/oracle/finite-max.ts";
import { failure } from "../../problems/oracle/user-code.ts";
import { addScaled, norm } from "../../problems/plain-vectors.ts";
import type { Work } from "../../problems/problem.ts";
import { createRandom } from "../../random.ts";
import type { Vector } from "../../vector.ts";
import type { Reason } from "../driver/report.ts";
import { ITERATION, measure, type Solver, type Steps } from "../driver/solver.ts";
import { ArcSearch, type Trial } from "../parts/sqp/arc-search.ts";
import { FactoredBfgs } from "../parts/sqp/factored-bfgs.ts";
import { lagrangianGradient, type Step, Subproblem } from "../parts/sqp/subproblem.ts";
import { Travel } from "../parts/sqp/travel.ts";

/** A value is good to a few units in the last place of its terms. */
const ROUNDING = 4 * Number.EPSILON;
/** Powers and long sums magnify that. A promise that no search can keep is put down to it up to this share. */
const MAGNIFIED_ROUNDING = 1e-11;
/** A fall is clear of the goal, and of the rounding in it, at this many times the goal. */
const CLEAR = 100;
/** A step that still promises nothing with B divided by this is held by the functions alone. */
const MOST_RELAXATION = 1e12;
/** The last search starts from a step that promises this share of the value. */
const WIDE = 1e-3;
/** The first point is nudged by up to this share of each entry's scale. */
const NUDGE = 1e-2;
/** A step that keeps less than this share of its promise casts doubt on forward differences. */
const DOUBTFUL = 1e-3;

/** Sequential quadratic programming for the largest of several functions (Han 1981). Every step lowers that value. */
export class Sqp implements Solver {
  readonly name = "sqp";
  /** The last step that was solved for at x, which holds the adversary's weights. */
  step: Step | undefined;

  constructor(
    private readonly problem: FiniteMax,
    private readonly tolerance: number,
  ) {}

  *iterate(): Steps<Reason> {
    const { problem } = this;
    yield* problem.start();
    const fault = yield* problem.differentiate("central");
    if (fault) throw failure(`${fault} at the start`);
    const scales = problem.scales();
    const travel = new Travel(problem, scales);
    const subproblem = new Subproblem(problem, this.firstMetric());
    const search = new ArcSearch(problem, subproblem);
    let isCentral = !problem.differences;
    let valueAtRestart = Infinity;
    for (let isFirst = true; ; isFirst = false) {
      const step = yield* subproblem.solve(1);
      this.step = step;
      problem.gradientNorm = norm(lagrangianGradient(step));
      yield measure();
      const { objective, termSize } = problem;
      const goal = this.tolerance * Math.abs(objective) + ROUNDING * termSize;
      if (travel.isAtZero(step)) return "converged";
      const isSettled = Math.abs(step.fall) <= goal;
      let trial = step.fall > goal ? yield* search.along(step, ROUNDING * termSize) : undefined;
      if (!trial && isCentral) trial = yield* this.searchWider(step, goal, subproblem, search);
      if (isFirst) trial = (yield* this.nudge(trial?.step ?? step, scales, search)) ?? trial;
      if (trial) {
        isCentral ||= trial.fall < DOUBTFUL * step.fall;
        const move = trial.point.map((entry, j) => entry - problem.x[j]);
        const before = lagrangianGradient(trial.step);
        problem.moveTo(trial.point, trial.values);
        yield ITERATION;
        if (travel.hasRunAway()) return "diverged";
        if (yield* problem.differentiate(isCentral ? "central" : "forward")) return "stalled";
        const change = lagrangianGradient(trial.step);
        addScaled(change, change, -1, before);
        subproblem.metric.relax(Math.max(1, trial.step.relaxation));
        subproblem.metric.update(move, change);
      } else if (!isCentral) {
        isCentral = true;
        if (yield* problem.differentiate("central")) return "stalled";
      } else if (isSettled) return "converged";
      else if (objective < valueAtRestart - CLEAR * goal) {
        valueAtRestart = objective;
        subproblem.metric = this.firstMetric();
      } else return Math.abs(step.fall) < MAGNIFIED_ROUNDING * termSize ? "converged" : "stalled";
    }
  }

  /** A diagonal under which a step of one scale in any entry costs about the value itself. */
  private firstMetric(): FactoredBfgs {
    const { problem } = this;
    return new FactoredBfgs(problem.scales().map((scale) => scale / Math.sqrt(problem.valueSize)));
  }

  /** A step may promise little only because B is too large. So B is relaxed until a step promises a clear fall. */
  private *searchWider(
    step: Step,
    goal: number,
    subproblem: Subproblem,
    search: ArcSearch,
  ): Work<Trial | undefined> {
    let wide = step;
    while (
      wide.fall <= Math.max(CLEAR * goal, WIDE * this.problem.valueSize) &&
      wide.relaxation < MOST_RELAXATION
    ) {
      const wider = yield* subproblem.solve(CLEAR * wide.relaxation);
      if (wider.fall < wide.fall - goal) break;
      wide = wider;
    }
    const trial = wide !== step && wide.fall > goal ? yield* search.along(wide, goal) : undefined;
    return trial && trial.fall > goal ? trial : undefined;
  }

  /** A start of zeros or of equal entries often lies on a line of symmetry, which no gradient leaves, up to a saddle. */
  private *nudge(step: Step, scales: Vector, search: ArcSearch): Work<Trial | undefined> {
    const random = createRandom(0);
    const move = step.move.map((entry, j) => entry + NUDGE * (2 * random() - 1) * scales[j]);
    const trial = yield* search.attempt({ ...step, move });
    return trial.fall > 0 ? trial : undefined;
  }
}
