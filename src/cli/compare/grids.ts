// Who runs in `sreda compare`, on which objective, and the settings that each may choose from.
import type { FitOptions } from "../../api/fit/options.ts";
import type { Schedule } from "../../solvers/paper/schedule.ts";

export const COMPARED_METHODS = {
  sreda: { title: "SREDA, exact maximiser", options: { method: "sreda" } },
  "sreda-m1": { title: "SREDA, m = 1", options: { method: "sreda", maximizer: "recursive" } },
  "sreda-paper": { title: "SREDA, q = m = n/S2", options: { method: "sreda", maximizer: "recursive" } },
  sgda: { title: "SGDA", options: { method: "sgda" } },
  gda: { title: "GDA", options: { method: "gda" } },
  sgdmax: { title: "SGDmax", options: { method: "sgdmax" } },
  gdmax: { title: "GDmax", options: { method: "gdmax" } },
  "minimax-ppa": { title: "Minimax-PPA", options: { method: "minimax-ppa" } },
} satisfies Record<string, { title: string; options: FitOptions }>;

export type Method = keyof typeof COMPARED_METHODS;
export const METHOD_NAMES = Object.keys(COMPARED_METHODS) as Method[];

/** One point of a grid, in the units of the objective that is plotted. */
export type Setting = Partial<Schedule>;

export interface Experiment {
  objective: FitOptions;
  /** `fit` minimises this many times the objective that is plotted. */
  scale: number;
  methods: Method[];
  grid(method: Method): Setting[];
}

/** Every way to take one setting from each list. */
function product(...axes: Setting[][]): Setting[] {
  return axes.reduce((settings, axis) => settings.flatMap((a) => axis.map((b) => ({ ...a, ...b }))), [{}]);
}

function axis(key: keyof Schedule, values: number[], divisor = 1): Setting[] {
  return values.map((value) => ({ [key]: value / divisor }));
}

/** SREDA's loops for each batch: Section 6's heuristic, or one inner step and a period that costs two epochs. */
function loops(method: "sreda-paper" | "sreda-m1", rows: number, batches: number[]): Setting[] {
  return batches.map((smallBatch) => {
    const steps = Math.ceil(rows / smallBatch);
    return method === "sreda-paper"
      ? { smallBatch, period: steps, innerSteps: steps, startRounds: 5, startSteps: 20 }
      : { smallBatch, period: Math.ceil(steps / 2), innerSteps: 1 };
  });
}

interface Axes {
  /** The pairs of steps for the methods that sample rows, and for those that take them all. */
  sampled: Setting[];
  whole: Setting[];
  batches: number[];
  proximal: number[];
  momentum: number[];
}

function gridOf(rows: number, { sampled, whole, batches, proximal, momentum }: Axes): Experiment["grid"] {
  const grids: Record<Method, Setting[]> = {
    sreda: [{}],
    "sreda-m1": product(sampled, loops("sreda-m1", rows, batches)),
    "sreda-paper": product(sampled, loops("sreda-paper", rows, batches)),
    sgda: product(sampled, axis("smallBatch", batches)),
    gda: whole,
    sgdmax: product(sampled, axis("smallBatch", batches), [{ innerSteps: 3, innerTolerance: 0 }]),
    // The paper does not say how long GDmax ascends.
    gdmax: product(whole, axis("innerSteps", [1, 10])),
    "minimax-ppa": product(whole, axis("proximal", proximal), axis("momentum", momentum)),
  };
  return (method) => grids[method];
}

/** Section 6. Its objective is 1/n times that of `fit` at robustness 1, with a regulariser n times as strong. */
export function paperExperiment(rows: number): Experiment {
  // The paper gives the ratio of the steps without saying which is the longer, so both ways are tried.
  const steps = [1, 1e-1, 1e-2, 1e-3].flatMap((stepX) =>
    [1e-3, 1e-2, 1e-1, 10, 100, 1000].map((ratio) => ({ stepX, stepY: ratio * stepX })),
  );
  const others = { batches: [10, 100, 200], proximal: [1, 10, 100], momentum: [0.2, 0.5, 0.7] };
  return {
    objective: {
      robustness: 1,
      regularizer: { kind: "nonconvex", strength: 1e-3 * rows, alpha: 10 },
      intercept: false,
    },
    scale: rows,
    methods: ["sreda-paper", "sgda", "gda", "gdmax", "minimax-ppa"],
    grid: gridOf(rows, { sampled: steps, whole: steps, ...others }),
  };
}

interface Shape {
  rows: number;
  /** The mean squared length of a row, which sets the scale of x's step. */
  squaredLength: number;
  /** μ, which sets that of y's. */
  concavity: number;
}

/** An objective of `fit`, with grids centred on the data's own scales. */
export function scaledExperiment(
  objective: FitOptions,
  { rows, squaredLength, concavity }: Shape,
): Experiment {
  const steps = (x: number[], y: number[]) =>
    product(axis("stepX", x, squaredLength), axis("stepY", y, concavity));
  const batch = Math.min(200, Math.ceil(rows / 10));
  // A sampled step in y moves few entries, each n/batch times too far.
  const sampledY = [0.01, 0.1, 1, 10].map((factor) => (factor * batch) / rows);
  const grid = gridOf(rows, {
    sampled: steps([0.03, 0.1, 0.3, 1, 3, 10, 30], sampledY),
    whole: steps([0.3, 1, 3, 10, 30, 100], [0.01, 0.1, 1]),
    batches: [batch],
    proximal: [1e-4 * squaredLength, 1e-2 * squaredLength],
    momentum: [0.2, 0.7],
  });
  return { objective, scale: 1, methods: METHOD_NAMES, grid };
}

/** What to pass to `fit`. An empty setting leaves the method to tune itself. */
export function optionsFor({ objective, scale }: Experiment, method: Method, setting: Setting): FitOptions {
  const options = { ...objective, ...COMPARED_METHODS[method].options };
  const { stepX, stepY, proximal } = setting;
  if (!stepX || !stepY) return options;
  const scaled = { stepX: stepX / scale, stepY: stepY / scale, proximal: proximal && proximal * scale };
  return { ...options, schedule: { ...setting, ...scaled, backoff: false } };
}
