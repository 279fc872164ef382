import type { FirstOrderMethod } from "../solvers/methods.ts";
import type { Report } from "../solvers/report.ts";
import type { RunOptions } from "../solvers/run.ts";
import type { Schedule } from "../solvers/schedule.ts";
import type { Model } from "./model.ts";
import type { Loss, Regularizer, Uncertainty } from "./objective.ts";

export interface FitOptions extends RunOptions {
  /** Default "logistic", which is softmax past two classes. */
  loss?: Loss;
  /** ρ. Default 1, or 1/var(targets) for the squared loss. 0 is ordinary regression. */
  robustness?: number;
  uncertainty?: Uncertainty;
  regularizer?: Regularizer;
  intercept?: boolean;
  /** "balanced" gives every class the same total weight. */
  classWeights?: "balanced" | Record<string, number>;
  /** For a table or records: the label's column, by name or zero-based position. */
  label?: string | number;
  /** For a table or records: columns to leave out. */
  drop?: (string | number)[];
  method?: "auto" | "newton" | FirstOrderMethod;
  /** SREDA's handling of y. Default "exact" where the objective offers it. */
  maximizer?: "exact" | "recursive";
  /** Overrides for a first-order method. What is left out comes from the data. */
  schedule?: Partial<Schedule>;
  maxEpochs?: number;
  /** Start from this model's coefficients. */
  warmStart?: Model;
  threads?: number;
}

export interface FitReport extends Report {
  /** How many threads did the work. */
  threads: number;
  /** What the user should know: columns or rows left out, threads that could not be had. */
  notes: string[];
}
