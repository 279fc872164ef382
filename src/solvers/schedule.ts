import { count, fields, flag, numberThat, positive } from "../checks.ts";

/** A first-order method's parameters, with the paper's letter for each. */
export interface Schedule {
  /** S1, the batch that opens a period. Infinity takes a finite sum whole. */
  largeBatch: number;
  /** S2; also S of SGDA and SGDmax. */
  smallBatch: number;
  /** q */
  period: number;
  /** m */
  innerSteps: number;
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
}

const countOrAll = /* @__PURE__ */ numberThat(
  "a whole number from 1, or Infinity",
  (n) => n > 0 && Math.floor(n) === n,
);

export const checkSchedule = /* @__PURE__ */ fields({
  largeBatch: countOrAll,
  smallBatch: count,
  period: count,
  innerSteps: count,
  iterations: countOrAll,
  stepX: positive,
  maxMove: /* @__PURE__ */ numberThat("a number above 0", (n) => n > 0),
  stepY: positive,
  startRounds: /* @__PURE__ */ numberThat("a whole number from 0", (n) => Number.isInteger(n) && n >= 0),
  startSteps: count,
  startBatch: countOrAll,
  backoff: flag,
});

/** The entries that seldom depend on the problem. */
export const baseSchedule = {
  largeBatch: Infinity,
  innerSteps: 1,
  iterations: Infinity,
  maxMove: Infinity,
  startRounds: 1,
  startSteps: 20,
  startBatch: Infinity,
  backoff: true,
} satisfies Partial<Schedule>;
