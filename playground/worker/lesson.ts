// Two features: a reliable one, and a stronger shortcut that points the wrong way for a minority.
import { type FitOptions, fitSync, type Metrics, type Model } from "sreda";
import { type Random, seeded } from "./random.ts";

const ROWS = 600;
const MINORITY_ROWS = 30;
const FRESH_ROWS = 2000;
const RELIABLE = 1;
const SHORTCUT = 1.7;
const NOISE = 0.45;
const L2_STRENGTH = 0.05;

export interface LessonSettings {
  seed: number;
  robustness: number;
  /** Whether the adversary weighs the two groups, or single rows. */
  byGroup: boolean;
  uncertainty: NonNullable<FitOptions["uncertainty"]>["kind"];
}

export interface Point {
  x: number;
  y: number;
  positive: boolean;
  minority: boolean;
  /** The adversary's weight, over that of an average row. */
  weight: number;
}

/** The line slopeX·x + slopeY·y + intercept = 0, and how it does on fresh rows of each group. */
export interface Boundary {
  slopeX: number;
  slopeY: number;
  intercept: number;
  majority: Metrics;
  minority: Metrics;
}

export interface Lesson {
  points: Point[];
  ordinary: Boundary;
  robust: Boundary;
  strength: number;
  seconds: number;
}

/** The minority's rows come first. */
function generate(rows: number, minorityRows: number, { normal }: Random) {
  const labels = Array.from({ length: rows }, (_, i) => (i % 2 ? 1 : -1));
  const features = labels.map((label, i) => [
    RELIABLE * label + NOISE * normal(),
    SHORTCUT * (i < minorityRows ? -label : label) + NOISE * normal(),
  ]);
  return { features, labels };
}

export function solveLesson({ seed, robustness, byGroup, uncertainty }: LessonSettings): Lesson {
  const random = seeded(seed);
  const training = generate(ROWS, MINORITY_ROWS, random);
  const majority = generate(FRESH_ROWS, 0, random);
  const minority = generate(FRESH_ROWS, FRESH_ROWS, random);
  const boundary = (model: Model): Boundary => ({
    slopeX: model.weights[0],
    slopeY: model.weights[1],
    intercept: model.intercepts[0],
    majority: model.evaluate(majority),
    minority: model.evaluate(minority),
  });

  const regularizer = { kind: "l2", strength: L2_STRENGTH } as const;
  const ordinary = fitSync(training, { regularizer, robustness: 0 });
  const groups = training.labels.map((_, i) => (i < MINORITY_ROWS ? "minority" : "majority"));
  const given = byGroup ? { ...training, groups } : training;
  const robust = fitSync(given, { regularizer, robustness, uncertainty: { kind: uncertainty } });
  const weights = robust.worstCaseWeights(given);
  return {
    points: training.features.map(([x, y], i) => ({
      x,
      y,
      positive: training.labels[i] > 0,
      minority: i < MINORITY_ROWS,
      weight: weights[i] * ROWS,
    })),
    ordinary: boundary(ordinary),
    robust: boundary(robust),
    strength: L2_STRENGTH,
    seconds: robust.report.seconds,
  };
}
