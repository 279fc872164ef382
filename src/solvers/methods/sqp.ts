import type { Formula } from "../../problems/oracle/differences.ts";
import type { FiniteMax } from "../../problems/oracle/finite-max.ts";
import { failure } from "../../problems/oracle/user-code.ts";
import type { Work } from "../../problems/problem.ts";
import { addScaled, norm } from "../../problems/vector-steps.ts";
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
/** An entry whose effect is hidden by the others' seems to have a vast scale. At first it counts as this many times its size at most. */
const FIRST_REACH = 10;

interface Parts {
  travel: Travel;
  subproblem: Subproblem;
  search: ArcSearch;
}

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
    const scales = problem
      .scales()
      .map((scale, j) => Math.min(scale, FIRST_REACH * Math.abs(problem.x[j]) || scale));
    const travel = new Travel(problem);
    const subproblem = new Subproblem(problem, this.diagonalMetric(scales));
    const search = new ArcSearch(problem, subproblem);
    const parts = { travel, subproblem, search };
    let isCentral = !problem.differences;

    for (let isFirst = true; ; isFirst = false) {
      const step = yield* subproblem.solve(1);
      this.step = step;
      problem.gradientNorm = norm(lagrangianGradient(step));
      yield measure();
      const { objective, termSize } = problem;
      const goal = this.tolerance * Math.abs(objective) + ROUNDING * termSize;
      if (travel.isAtZero(step)) return "converged";

      let trial = step.fall > goal ? yield* search.along(step, ROUNDING * termSize) : undefined;
      if (!trial && isCentral) trial = yield* this.searchWider(step, goal, parts);
      if (isFirst) trial = (yield* this.nudge(trial?.step ?? step, scales, search)) ?? trial;
      if (trial) {
        isCentral ||= trial.fall < DOUBTFUL * step.fall;
        const ending = yield* this.advance(trial, isCentral ? "central" : "forward", parts);
        if (ending) return ending;
      } else if (!isCentral) {
        isCentral = true;
        if (yield* problem.differentiate("central")) return "stalled";
      } else {
        // B may have learnt a curvature that is no longer there, so a fresh one gets the last word.
        subproblem.metric = this.diagonalMetric(problem.scales());
        const fresh = yield* subproblem.solve(1);
        trial = yield* search.along(fresh, goal);
        // A step that promises a rise came from a B too near to singular to solve with, and says nothing.
        if (step.fall < -goal) {
          this.step = fresh;
          trial ??= yield* this.searchWider(fresh, goal, parts);
        }
        if (!(trial && trial.fall > goal))
          return Math.abs(this.step.fall) <= Math.max(goal, MAGNIFIED_ROUNDING * termSize)
            ? "converged"
            : "stalled";
        const ending = yield* this.advance(trial, "central", parts);
        if (ending) return ending;
      }
    }
  }

  /** Moves x to a trial, or part of the way if the gradients are not finite there, and learns from their change. */
  private *advance(
    trial: Trial,
    formula: Formula,
    { travel, subproblem, search }: Parts,
  ): Steps<Reason | undefined> {
    const { problem } = this;
    const start = { point: problem.x.slice(), values: problem.values };
    const before = lagrangianGradient(trial.step);
    const { relaxation } = trial.step;
    for (;;) {
      problem.moveTo(trial);
      if (travel.hasRunAway()) return "diverged";
      if (!(yield* problem.differentiate(formula))) break;
      problem.moveTo(start);
      trial = yield* search.attempt({ ...trial.step, move: trial.step.move.map((entry) => entry / 2) });
      if (!(trial.fall > 0)) return "stalled";
    }
    yield ITERATION;
    const change = lagrangianGradient(trial.step);
    addScaled(change, change, -1, before);
    subproblem.metric.relax(Math.max(1, relaxation));
    subproblem.metric.update(
      problem.x.map((entry, j) => entry - start.point[j]),
      change,
    );
    return undefined;
  }

  /** A diagonal under which a step of one scale in any entry costs about the value itself. */
  private diagonalMetric(scales: Vector): FactoredBfgs {
    const { problem } = this;
    return new FactoredBfgs(scales.map((scale) => scale / Math.sqrt(problem.valueSize)));
  }

  /** A step may promise little only because B is too large. So B is relaxed until a step promises a clear fall. */
  private *searchWider(step: Step, goal: number, { subproblem, search }: Parts): Work<Trial | undefined> {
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
