export { addByGroup, gather } from "./groups";
export { chiSquareValue, clippedSensitivities, exponentialRatios, findExponentialThreshold } from "./ratios";
export { applyThreshold, findThreshold, guessThreshold } from "./simplex";
