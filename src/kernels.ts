export { createLogisticKernels, type LogisticKernels } from "./kernels/logistic.ts";
export { createVectorKernels, type VectorKernels } from "./kernels/vectors.ts";
export { setWasmModule } from "./wasm/module.ts";
