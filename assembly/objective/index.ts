export { addPenaltyGradient, penalty, penaltyCurvature } from "./penalty";
