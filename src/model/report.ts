import type { Report } from "../solvers/driver/report.ts";
import type { GroupName } from "./groups.ts";

/** A group of the training rows, at the end of the fit. */
export interface GroupReport extends GroupName {
  rows: number;
  /** Its share of the rows' weight, after class and group weights. */
  share: number;
  /** The adversary's weight. These sum to 1, as the shares do. */
  weight: number;
  loss: number;
}

export interface FitReport extends Report {
  /** How many threads did the work. */
  threads: number;
  /** What the user should know: columns or rows left out, threads that could not be had. */
  notes: string[];
  /** Present when the fit had groups. */
  groups?: GroupReport[];
}
