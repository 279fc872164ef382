import { SredaError, show } from "../errors.ts";
import { bytesOf, type EmbeddedBinary } from "../host/embedded.ts";
import { stamp } from "./binary.generated.ts";

const SHARED_WITH_MAXIMUM = 3;

/** The host's own compilation of sreda.wasm, which holds every embedded binary's kernels. */
let precompiled: WebAssembly.Module | undefined;
const plainModules = /* @__PURE__ */ new Map<EmbeddedBinary, WebAssembly.Module>();
const sharedModules = /* @__PURE__ */ new Map<EmbeddedBinary, WebAssembly.Module>();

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
  precompiled = module;
}

function compile(binary: EmbeddedBinary, shared: boolean): WebAssembly.Module {
  if (typeof WebAssembly === "undefined") {
    throw new SredaError("WASM_UNAVAILABLE", "this needs WebAssembly, which this host does not have");
  }
  const bytes = bytesOf(binary);
  if (shared) bytes[binary.limitsFlagAt] = SHARED_WITH_MAXIMUM;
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
export function wasmModule(binary: EmbeddedBinary, shared: boolean): WebAssembly.Module {
  if (precompiled && !shared) return precompiled;
  const modules = shared ? sharedModules : plainModules;
  if (!modules.has(binary)) modules.set(binary, compile(binary, shared));
  return modules.get(binary) as WebAssembly.Module;
}
