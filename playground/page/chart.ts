import type { Progress } from "sreda";
import uPlot from "uplot";
import { scientific } from "./format.ts";
import { METHODS, type Method } from "./methods.ts";

const HEIGHT = 360;
/** A longer curve is thinned, so that drawing stays quick however long a run goes on. */
const MAX_POINTS = 1000;

export type Axis = "epochs" | "seconds";

function cssColour(name: string): () => string {
  return () => getComputedStyle(document.documentElement).getPropertyValue(name);
}

function table(curve: Progress[], axis: Axis): uPlot.AlignedData {
  const stride = Math.ceil(curve.length / MAX_POINTS);
  const shown = curve.filter(
    (point, i) => point.gradientNorm > 0 && (i % stride === 0 || i === curve.length - 1),
  );
  return [shown.map((point) => point[axis]), shown.map((point) => point.gradientNorm)];
}

/** ‖∇Φ‖ on a logarithmic scale, a line for each method. */
export class Chart {
  private readonly plot: uPlot;
  private frame = 0;

  constructor(container: HTMLElement) {
    const rule = { stroke: cssColour("--rule"), width: 1 };
    const axis = { stroke: cssColour("--muted"), grid: rule, ticks: rule };
    const isDecade = (value: number) => scientific(value).startsWith("1.0");
    const decades: uPlot.Axis.Filter = (_, splits) => splits.map((value) => (isDecade(value) ? value : null));
    const options: uPlot.Options = {
      width: container.clientWidth,
      height: HEIGHT,
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, range: (_, __, last) => [0, last || 1] },
        y: {
          distr: 3,
          range: (_, least, most) => (least ? uPlot.rangeLog(least, most, 10, true) : [1e-6, 1]),
        },
      },
      axes: [
        { ...axis, size: 32 },
        {
          ...axis,
          grid: { ...rule, filter: decades },
          ticks: { show: false },
          filter: decades,
          values: (_, splits) => splits.map((value) => (value ? scientific(value, 0) : "")),
        },
      ],
      series: [
        {},
        ...METHODS.map(({ colour }) => ({
          stroke: colour,
          width: 2,
          spanGaps: true,
          points: { show: false },
        })),
      ],
    };
    this.plot = new uPlot(options, [[], ...METHODS.map(() => [])], container);
    new ResizeObserver(() => this.plot.setSize({ width: container.clientWidth, height: HEIGHT })).observe(
      container,
    );
  }

  /** Draws at the next frame, from the curves as they are by then. */
  show(curves: Map<Method, Progress[]>, axis: Axis): void {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => {
      this.plot.setData(uPlot.join(METHODS.map((method) => table(curves.get(method) ?? [], axis))));
    });
  }
}
