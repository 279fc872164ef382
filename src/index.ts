// biome-ignore-all assist/source/organizeImports: with the WebAssembly first, a bundle gzips about 1 kB smaller
export { setWasmModule } from "./wasm/module.ts";
export { type CrossValidation, crossValidate } from "./api/cross-validate/cross-validate.ts";
export type { CrossValidateOptions } from "./api/cross-validate/options.ts";
export { fit, fitSync } from "./api/fit/fit.ts";
export type { FitOptions } from "./api/fit/options.ts";
export {
  type ConvexOptions,
  type ConvexProblem,
  type ConvexResult,
  pisarah,
  psarah,
} from "./api/minimax/convex.ts";
export {
  type MinimaxOptions,
  type MinimaxResult,
  type MinimaxStepper,
  minimax,
  minimaxStepper,
  minimaxSync,
} from "./api/minimax/minimax.ts";
export {
  type MinimizeMaxOptions,
  type MinimizeMaxResult,
  minimizeMax,
  minimizeMaxSync,
} from "./api/minimax/minimize-max.ts";
export type { MinimizeMaxProblem } from "./problems/oracle/finite-max.ts";
export type { MinimaxReport } from "./api/minimax/oracle-run.ts";
export { type CsvOptions, parseCsv } from "./data/formats/csv/csv.ts";
export type { Dataset, Features, Label } from "./data/dataset.ts";
export { parseLibsvm } from "./data/formats/libsvm/libsvm.ts";
export type { Matrix } from "./data/matrix/matrix.ts";
export type { Table } from "./data/table/table.ts";
export { type ErrorCode, SredaError } from "./errors.ts";
export { calibrate } from "./model/calibrate.ts";
export { compact } from "./model/compact.ts";
export type { Metrics } from "./model/evaluate.ts";
export { Model } from "./model/model.ts";
export type { FitReport } from "./model/report.ts";
export type { SavedModel } from "./model/saved.ts";
export type { Objective } from "./objective/objective.ts";
export {
  checkGradient,
  type GradientCheck,
  type GradientCheckOptions,
} from "./problems/oracle/check-gradient.ts";
export type { MinimaxBatchProblem, MinimaxProblem } from "./problems/oracle/oracle.ts";
export { ball, box, type Projection, simplex } from "./problems/oracle/sets.ts";
export { projectSimplex } from "./problems/oracle/simplex.ts";
export type { Progress } from "./solvers/driver/report.ts";
export type { Schedule } from "./solvers/paper/schedule.ts";
export {
  type Theorem1Constants,
  type Theorem2Constants,
  type TheoremSchedule,
  theorem1,
  theorem2,
} from "./solvers/paper/theorems.ts";
