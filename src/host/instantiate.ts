// biome-ignore-all assist/source/organizeImports: the placeholder must be in place before the loader loads
import { removeDecoderPlaceholder } from "./decoder-placeholder.ts";
import * as loader from "@assemblyscript/loader";

removeDecoderPlaceholder();

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): WebAssembly.Exports {
  return loader.instantiateSync(module, { env: { memory } }).instance.exports;
}
