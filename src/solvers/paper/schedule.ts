import { type Check, count, fields, flag, nonNegative, numberThat, oneOf, positive } from "../../checks.ts";
import { ALL } from "../../problems/problem.ts";

/** A first-order method's parameters, with the paper's letter for each. */
export interface Schedule {
  /** S1, the batch that opens a period. From n up, it takes a finite sum whole. */
  largeBatch: number;
  /** S2; also S of SGDA and SGDmax. */
  smallBatch: number;
  /** q; also the steps that a proximal SGDA spends on one subproblem. */
  period: number;
  /** m; also the most ascent steps that SGDmax and GDmax take for one descent step. */
  innerSteps: number;
  /** Their ascent ends once y's move is below this share of its first. 0 takes every step, which is MGDA. */
  innerTolerance: number;
  /** K. Infinity runs until the tolerance or the budget. */
  iterations: number;
  /** η */
  stepX: number;
  /** The longest move of x, which normalises the step: η_k = min(stepX, maxMove/‖v_k‖). */
  maxMove: number;
  /** λ */
  stepY: number;
  /** K0 of PiSARAH or PSARAH. */
  startRounds: number;
  /** Their m. */
  startSteps: number;
  /** PiSARAH's b1. Infinity gives PSARAH. */
  startBatch: number;
  /** Whether a step that proves too large is shrunk. */
  backoff: boolean;
  /** Which iterate comes back: the best one measured, one drawn from the K as in the theorems, or the last. */
  output: "best" | "uniform" | "last";
  /** Whether the y step of SGDA or GDA sees the new x, which is HiBSA. */
  alternate: boolean;
  /** p of the term p‖x − centre‖². It turns SGDA into PG-SMD. Minimax-PPA's default is 1/(8·stepX). */
  proximal?: number;
  /** Whether SGDA corrects each batch by a large one at the centre, as SVRG does. With `proximal`, PG-SVRG. */
  svrg: boolean;
  /** θ of Minimax-PPA. */
  momentum: number;
  /** Its rounds of Maximin-AG2 for one subproblem. */
  rounds: number;
  /** Its steps of Nesterov's method in one round. */
  descentSteps: number;
  /** What a theorem expects the run to cost. Solvers ignore it. */
  evaluations?: number;
}

export const countOrAll = /* @__PURE__ */ numberThat(
  "a whole number, 1 or more, or Infinity",
  (n) => n > 0 && Math.floor(n) === n,
);

export const scheduleChecks: Record<keyof Schedule, Check> = {
  largeBatch: countOrAll,
  smallBatch: count,
  period: count,
  innerSteps: count,
  innerTolerance: nonNegative,
  iterations: countOrAll,
  stepX: positive,
  maxMove: /* @__PURE__ */ numberThat("a number above 0", (n) => n > 0),
  stepY: positive,
  startRounds: /* @__PURE__ */ numberThat("a whole number, 0 or more", (n) => Number.isInteger(n) && n >= 0),
  startSteps: count,
  startBatch: countOrAll,
  backoff: flag,
  output: /* @__PURE__ */ oneOf(["best", "uniform", "last"]),
  alternate: flag,
  proximal: nonNegative,
  svrg: flag,
  momentum: /* @__PURE__ */ numberThat("a number that is at least 0 and below 1", (n) => n >= 0 && n < 1),
  rounds: count,
  descentSteps: count,
  evaluations: nonNegative,
};

export const checkSchedule = /* @__PURE__ */ fields(scheduleChecks);

/** A large batch with as many draws as a finite sum has samples costs no less than the exact gradient. */
export function largeOrAll(batch: number, size: number): number {
  return batch >= size ? ALL : batch;
}

/** The entries that seldom depend on the problem. */
export const baseSchedule = {
  largeBatch: Infinity,
  innerSteps: 1,
  innerTolerance: 0.1,
  iterations: Infinity,
  maxMove: Infinity,
  startRounds: 1,
  startSteps: 20,
  startBatch: Infinity,
  backoff: true,
  output: "best" as Schedule["output"],
  alternate: false,
  svrg: false,
  momentum: 0.5,
  rounds: 5,
  descentSteps: 5,
} satisfies Partial<Schedule>;
