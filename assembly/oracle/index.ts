export { fadeSquares, rootRatios } from "./secant-diagonal";
export { clampEntries, divide, squaredDistance } from "./steps";
