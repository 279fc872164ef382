import type { OracleProblem } from "../../problems/oracle/problem.ts";
import { GROUPS, roundToGroups } from "../../problems/oracle/sampler.ts";

/** A batch grows until the squared gradient is this many times its squared noise: until half of it is signal. */
const SIGNAL = 2;

export const FIRST_LARGE_BATCH = GROUPS;

/** An expectation's next large batch, by the norm test of Byrd, Chin, Nocedal and Wu (2012) on its last measurement. */
export function nextLargeBatch(problem: OracleProblem, batch: number): number {
  const { survey, budget } = problem;
  const isNoisy =
    problem.response.combine(survey.squared) * batch < SIGNAL * problem.response.combine(survey.variance);
  const next = roundToGroups(isNoisy ? batch + GROUPS : batch);
  // Half of what is left, so that the point which this batch leads to can be measured as well.
  return next > batch && next > (budget.limit - budget.spent) / 2 ? batch : next;
}
