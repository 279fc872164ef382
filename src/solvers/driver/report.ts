import type { Measurement } from "../../problems/problem.ts";

export type Status = "converged" | "budget" | "stopped" | "diverged" | "early-stopped";

/** Why a run ended. The reasons that are no status have the status "budget". */
export type Reason = Status | "stalled" | "cycling" | "not-maximum" | "schedule";

type Figures = Pick<Measurement, "objective" | "gradientNorm">;

/** One measured point of a run. */
export interface Progress extends Figures {
  iteration: number;
  evaluations: number;
  /** Evaluations over the number of samples; 0 for an expectation. */
  epochs: number;
  seconds: number;
}

/** `objective` and `gradientNorm` are those of the point returned; the counts are the whole run's. */
export interface Report extends Figures {
  status: Status;
  /** Absent only from a model that was saved in format version 1. */
  reason?: Reason;
  /** What ran. */
  method: string;
  iterations: number;
  evaluations: number;
  epochs: number;
  seconds: number;
  history: Progress[];
  /** What to try next. Absent when converged or early-stopped. */
  advice?: string;
}
