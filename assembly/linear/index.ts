export { dropInfeasible } from "./feasibility";
export { cholesky, choleskySolve } from "./gram";
export { diagonalPass, gradientPass, gramPass, hessianPass, lossPass, storeCurvatures } from "./passes";
export { columnMaxima } from "./products";
export { sarahUpdate } from "./sarah";
export { setOutputMeans } from "./wide";
