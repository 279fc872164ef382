export { type ErrorCode, SredaError } from "./errors.ts";
export { setWasmModule } from "./wasm/module.ts";
