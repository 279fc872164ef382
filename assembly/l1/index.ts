export { transpose } from "./columns";
export { findResiduals, sweepOutput } from "./coordinate-descent";
export { absoluteSum, leastSubgradient, proximalMove } from "./proximal";
