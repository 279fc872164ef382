import type { OracleProblem } from "../../problems/oracle/problem.ts";
import { GROUPS, roundToGroups } from "../../problems/oracle/sampler.ts";

/** A batch grows until the squared gradient is this many times its squared noise: until half of it is signal. */
const SIGNAL = 2;

export const FIRST_LARGE_BATCH = GROUPS;

/** An expectation's next large batch, by the norm test of Byrd, Chin, Nocedal and Wu (2012) on its last measurement. */
export function nextLargeBatch(problem: OracleProblem, batch: number): number {
  const { snapshot } = problem;
  const isNoisy =
    problem.conditioning.combine(snapshot.squared) * batch <
    SIGNAL * problem.conditioning.combine(snapshot.variance);
  return affordable(problem, batch, isNoisy ? batch + GROUPS : batch);
}

/** The `wanted` batch, unless it takes over half of what is left: the point that it leads to must be measured as well. */
export function affordable({ budget }: OracleProblem, batch: number, wanted: number): number {
  const next = roundToGroups(wanted);
  return next > batch && next > (budget.limit - budget.spent) / 2 ? batch : next;
}
