import type { Report } from "../solvers/driver/report.ts";

export interface FitReport extends Report {
  /** How many threads did the work. */
  threads: number;
  /** What the user should know: columns or rows left out, threads that could not be had. */
  notes: string[];
}
