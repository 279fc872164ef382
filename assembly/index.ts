export { chiSquareValue, clippedGains, exponentialRatios, findExponentialThreshold } from "./adversary";
export { cholesky, choleskySolve } from "./gram";
export * from "./libsvm";
export {
  diagonalPass,
  gradientPass,
  gramPass,
  hessianPass,
  lossPass,
  storeCurvatures,
  touchPass,
} from "./passes";
export { addPenaltyGradient, penalty, penaltyCurvature } from "./penalty";
export { columnMaxima } from "./products";
export { sarahUpdate } from "./sarah";
export { applyThreshold, findThreshold, guessThreshold } from "./simplex";
export { addProduct, addScaled, dot, multiply, scale } from "./vectors";

/** Where the constants end and the host's arrays may begin. */
export function heapStart(): usize {
  return __heap_base;
}
