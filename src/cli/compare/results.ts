// The outcomes of `sreda compare`, as a plot and as a table.
import { ROUNDING } from "../../problems/rounding.ts";
import { columns, short } from "../format.ts";
import { COMPARED_METHODS, METHOD_NAMES } from "./grids.ts";
import { linePlot, type Panel } from "./line-plot.ts";
import type { Outcome, Point } from "./tuning.ts";

/** The norm at the point with the least Φ so far, which a run stopped there would return. */
function bestSoFar(history: Point[]): Point[] {
  let [best] = history;
  return history.map((point) => {
    const tied = Math.abs(point.objective - best.objective) <= ROUNDING * Math.abs(best.objective);
    if (tied ? point.gradientNorm < best.gradientNorm : point.objective < best.objective) best = point;
    return { ...point, gradientNorm: best.gradientNorm };
  });
}

export function resultPlot(title: string, outcomes: Outcome[]): string {
  const curves = outcomes.map(({ history }) => bestSoFar(history));
  const panel = (key: "epochs" | "seconds"): Panel => ({
    x: { label: key, log: key === "seconds" },
    y: { label: "‖∇Φ‖ at the least Φ so far", log: true },
    lines: curves.map((curve) => curve.map((point) => [point[key], point.gradientNorm])),
  });
  const series = outcomes.map(({ method }) => ({
    name: COMPARED_METHODS[method].title,
    style: METHOD_NAMES.indexOf(method),
  }));
  return linePlot({ title, series, panels: [panel("epochs"), panel("seconds")] });
}

/** q is left out, since it follows from the batch. */
const LETTERS = { stepX: "η", stepY: "λ", smallBatch: "S", innerSteps: "m", proximal: "p", momentum: "θ" };

export function resultTable(outcomes: Outcome[]): string[] {
  const rows = outcomes.map(({ method, setting, gradientNorm, objective, epochs, seconds }) => {
    const chosen = Object.entries(LETTERS).flatMap(([key, letter]) => {
      const value = setting[key as keyof typeof LETTERS];
      return value === undefined ? [] : `${letter} ${Number.isInteger(value) ? value : short(value, 2)}`;
    });
    const measured = [
      gradientNorm.toExponential(1),
      short(objective, 6),
      epochs.toFixed(0),
      seconds.toFixed(3),
    ];
    return [method, chosen.join(" ") || "its defaults", ...measured];
  });
  return columns([["method", "best setting", "‖∇Φ‖", "Φ", "epochs", "seconds"], ...rows], 2);
}
