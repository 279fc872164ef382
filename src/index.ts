export { type CsvOptions, parseCsv } from "./data/csv.ts";
export type { Dataset, Features, Label } from "./data/dataset.ts";
export { parseLibsvm } from "./data/libsvm.ts";
export type { Table } from "./data/table.ts";
export { type ErrorCode, SredaError } from "./errors.ts";
export type { Metrics } from "./models/metrics.ts";
export { Model } from "./models/model.ts";
export type { SavedModel } from "./models/saved.ts";
export { setWasmModule } from "./wasm/module.ts";
