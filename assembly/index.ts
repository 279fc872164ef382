export * from "./libsvm";

/** Where the constants end and the host's arrays may begin. */
export function heapStart(): usize {
  return __heap_base;
}
