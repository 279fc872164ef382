export {
  chiSquareValue,
  clippedGains,
  exponentialRatios,
  findExponentialThreshold,
} from "./adversary/ratios";
export { applyThreshold, findThreshold, guessThreshold } from "./adversary/simplex";
export { cholesky, choleskySolve } from "./linear/gram";
export {
  diagonalPass,
  gradientPass,
  gramPass,
  hessianPass,
  lossPass,
  storeCurvatures,
  touchPass,
} from "./linear/passes";
export { columnMaxima } from "./linear/products";
export { sarahUpdate } from "./linear/sarah";
export { addProduct, addScaled, dot, multiply, scale } from "./math/vectors";
export { addPenaltyGradient, penalty, penaltyCurvature } from "./objective/penalty";
export * from "./parsing/libsvm";

/** Where the constants end and the host's arrays may begin. */
export function heapStart(): usize {
  return __heap_base;
}
