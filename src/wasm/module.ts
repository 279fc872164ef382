import { SredaError, show } from "../errors.ts";
import { base64, limitsFlagAt, stamp } from "./binary.generated.ts";

const SHARED_WITH_MAXIMUM = 3;

let plainModule: WebAssembly.Module | undefined;
let sharedModule: WebAssembly.Module | undefined;

function isStamped(module: object): boolean {
  try {
    return WebAssembly.Module.customSections(module, stamp).length > 0;
  } catch {
    throw new SredaError("INVALID_OPTION", `setWasmModule takes a WebAssembly.Module, not ${show(module)}`);
  }
}

/** For hosts that forbid compiling from bytes. Takes the `WebAssembly.Module` of `sreda/sreda.wasm`. */
export function setWasmModule(module: object): void {
  if (!isStamped(module)) {
    throw new SredaError(
      "INVALID_OPTION",
      "setWasmModule takes the module of this version's sreda/sreda.wasm",
    );
  }
  // A sandbox may have compiled it in another realm, and the loader would then take it for bytes.
  if (!(module instanceof WebAssembly.Module)) Object.setPrototypeOf(module, WebAssembly.Module.prototype);
  plainModule = module;
}

function compile(shared: boolean): WebAssembly.Module {
  if (typeof WebAssembly === "undefined") {
    throw new SredaError("WASM_UNAVAILABLE", "this needs WebAssembly, which this host does not have");
  }
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  if (shared) bytes[limitsFlagAt] = SHARED_WITH_MAXIMUM;
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    const missing = WebAssembly.validate(bytes)
      ? "this host forbids compiling WebAssembly: allow 'wasm-unsafe-eval' in the Content-Security-Policy, " +
        "or pass a precompiled sreda/sreda.wasm to setWasmModule"
      : "this needs WebAssembly SIMD, which this host does not have";
    throw new SredaError("WASM_UNAVAILABLE", missing, { cause });
  }
}

/** The kernels, compiled on first use. */
export function wasmModule(shared: boolean): WebAssembly.Module {
  if (shared) sharedModule ??= compile(true);
  else plainModule ??= compile(false);
  return (shared ? sharedModule : plainModule) as WebAssembly.Module;
}
