export { dualSweep } from "./dual";
export { addToCentre, centredLength } from "./dual-weights";
export { dropInfeasible } from "./feasibility";
export { cholesky, choleskySolve } from "./gram";
export {
  diagonalPass,
  gradientPass,
  gramPass,
  hessianPass,
  lossPass,
  pickRows,
  storeCurvatures,
} from "./passes";
export { addRows, columnMaxima, margins } from "./products";
export { rowGram, squaredLengths, termGram } from "./row-gram";
export { sarahUpdate } from "./sarah";
export { renumber } from "./sparse";
export { scaleOutputs, setOutputMeans } from "./wide";
