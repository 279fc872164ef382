export { type CsvOptions, parseCsv } from "./data/csv.ts";
export type { Dataset, Features, Label } from "./data/dataset.ts";
export { parseLibsvm } from "./data/libsvm.ts";
export type { Matrix } from "./data/matrix.ts";
export type { Table } from "./data/table.ts";
export { type ErrorCode, SredaError } from "./errors.ts";
export {
  type ConvexOptions,
  type ConvexProblem,
  type ConvexResult,
  pisarah,
  psarah,
} from "./models/convex.ts";
export { type CrossValidation, crossValidate } from "./models/cross-validate.ts";
export type { CrossValidateOptions } from "./models/cross-validate-options.ts";
export { fit, fitSync } from "./models/fit.ts";
export type { FitOptions, FitReport } from "./models/fit-options.ts";
export type { Metrics } from "./models/metrics.ts";
export {
  type MinimaxOptions,
  type MinimaxResult,
  type MinimaxStepper,
  minimax,
  minimaxStepper,
  minimaxSync,
} from "./models/minimax.ts";
export { Model } from "./models/model.ts";
export type { Objective } from "./models/objective.ts";
export type { MinimaxReport } from "./models/oracle-run.ts";
export type { SavedModel } from "./models/saved.ts";
export {
  checkGradient,
  type GradientCheck,
  type GradientCheckOptions,
} from "./problems/oracle/check-gradient.ts";
export type { MinimaxProblem } from "./problems/oracle/oracle.ts";
export { ball, box, type Projection, simplex } from "./problems/oracle/sets.ts";
export { projectSimplex } from "./problems/simplex.ts";
export type { Progress } from "./solvers/report.ts";
export type { Schedule } from "./solvers/schedule.ts";
export {
  type Theorem1Constants,
  type Theorem2Constants,
  type TheoremSchedule,
  theorem1,
  theorem2,
} from "./solvers/theorems.ts";
export { setWasmModule } from "./wasm/module.ts";
