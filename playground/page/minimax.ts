// The minimax page: a polynomial through the visitor's points, by least squares and by `minimizeMax`.
import type { CurveFit, Point, PolynomialFits } from "../worker/polynomial.ts";
import { showCopyable } from "./code.ts";
import { byId, create, latestOnly, tableRow } from "./dom.ts";
import { duration, figures, whole } from "./format.ts";
import { SHAPES } from "./shapes.ts";
import { MAX_POINTS, sketchOn } from "./sketch.ts";
import { lazySolver } from "./solver.ts";
import { pointList, shape } from "./svg.ts";

/** Errors and weights below this are rounding. */
const NEGLIGIBLE = 1e-7;

const largest = ({ errors }: CurveFit) => Math.max(...errors.map(Math.abs));
const rootMeanSquare = ({ errors }: CurveFit) => Math.hypot(...errors) / Math.sqrt(errors.length);

/** Where the curve goes through every point, the adversary has nothing to choose. */
const weightsOf = ({ minimax, weights }: PolynomialFits) =>
  weights.map((weight) => (weight > NEGLIGIBLE && largest(minimax) > NEGLIGIBLE ? weight : 0));

/** Drawn in pixels, so that the marks keep their size on a phone. */
function drawPlot(points: Point[], cursor: Point, fits?: PolynomialFits): void {
  const plot = byId<SVGElement>("sketch");
  // A curve of high degree can soar beyond its points.
  const pixel = (x: number, y: number) => [
    x * plot.clientWidth,
    (1 - Math.min(9, Math.max(-9, y))) * plot.clientHeight,
  ];
  const along = ({ curve }: CurveFit, rise = 0) =>
    curve.map((y, k) => pixel(k / (curve.length - 1), y + rise));
  const dot = ({ x, y }: Point, r: number, kind: string) => {
    const [cx, cy] = pixel(x, y);
    return shape("circle", { cx, cy, r, class: kind });
  };
  const curves = ({ squares, minimax }: PolynomialFits) => [
    shape("polygon", {
      class: "band",
      points: pointList([
        ...along(minimax, largest(minimax)),
        ...along(minimax, -largest(minimax)).reverse(),
      ]),
    }),
    shape("polyline", { class: "ordinary", points: pointList(along(squares)) }),
    shape("polyline", { class: "robust", points: pointList(along(minimax)) }),
  ];
  const weights = fits ? weightsOf(fits) : [];
  plot.replaceChildren(
    ...(fits ? curves(fits) : []),
    ...points.flatMap((point, i) => (weights[i] ? dot(point, 6 + 18 * Math.sqrt(weights[i]), "weight") : [])),
    ...points.map((point) => dot(point, 3.5, "point")),
    dot(cursor, 9, "cursor"),
  );
}

/** Each point's error as a stem, with both plots on one scale. */
function drawErrors(points: Point[], fits?: PolynomialFits): void {
  for (const side of ["squares", "minimax"] as const) {
    const plot = byId(`${side}-errors`);
    plot.replaceChildren(shape("line", { class: "zero", x2: 100 }));
    if (!fits) continue;
    const height = (error: number) => (-46 * error) / Math.max(NEGLIGIBLE * 1e3, largest(fits.squares));
    const edge = height(largest(fits[side]));
    const weights = side === "minimax" ? weightsOf(fits) : [];
    plot.prepend(shape("rect", { class: "band", y: edge, width: 100, height: -2 * edge }));
    points.forEach(({ x }, i) => {
      const stem = { x1: 100 * x, x2: 100 * x, y2: height(fits[side].errors[i]) };
      plot.append(shape("line", { class: weights[i] ? "weight" : "stem", ...stem }));
    });
  }
}

function describe(points: Point[], degree: number, fits?: PolynomialFits): void {
  const measures = { "largest error": largest, "root mean square": rootMeanSquare };
  byId("minimax-metrics").replaceChildren(
    ...Object.entries(measures).map(([title, measure]) =>
      tableRow(
        title,
        [fits?.squares, fits?.minimax].map((fit) => (fit ? measure(fit).toFixed(4) : "–")),
      ),
    ),
  );
  const held = fits ? weightsOf(fits).filter(Boolean).length : 0;
  byId("minimax-status").textContent = !fits
    ? "Add some points."
    : held === 0
      ? "Both curves go through every point. Add more, or lower the degree."
      : `${held} of the ${points.length} points carry the adversary's weight. They alone decide the minimax curve.`;
  const notes = fits && [
    `${whole(fits.calls)} calls of the function, in ${duration(fits.seconds)}.`,
    fits.degree < degree && `These points settle only degree ${fits.degree}.`,
    points.length === MAX_POINTS && `${MAX_POINTS} points are the most that this page takes.`,
    held > 0 && fits.advice,
  ];
  byId("minimax-note").textContent = notes?.filter(Boolean).join(" ") ?? "";
}

function program(points: Point[], degree: number): string {
  const list = (key: keyof Point) => points.map((point) => figures(point[key], 3)).join(", ");
  return `import { minimizeMax } from "sreda";

const xs = [${list("x")}];
const ys = [${list("y")}];
const polynomial = (c, x) => c.reduceRight((sum, term) => sum * x + term, 0);

const { x: coefficients, value, weights } = await minimizeMax({
  x0: new Array(${degree + 1}).fill(0),
  functions: (c) => xs.map((x, i) => polynomial(c, x) - ys[i]),
  absolute: true,
});
console.log(value);`;
}

export function startMinimax(): void {
  const slider = byId<HTMLInputElement>("degree");
  const errorBox = byId("minimax-error");
  const solver = lazySolver(errorBox);
  const points: Point[] = [];
  const cursor = { x: 0.5, y: 0.5 };
  let redraw = () => {};

  const refit = latestOnly(errorBox, async () => {
    const degree = slider.valueAsNumber;
    byId("degree-value").textContent = String(degree);
    // The visitor may go on drawing meanwhile.
    const fitted = structuredClone(points);
    const fits = fitted.length > 0 ? await solver().fitPolynomials(fitted, degree) : undefined;
    redraw = () => drawPlot(fitted, cursor, fits);
    redraw();
    drawErrors(fitted, fits);
    describe(fitted, degree, fits);
    showCopyable("minimax-program", [program(fitted, fits?.degree ?? degree)]);
  });
  const startFrom = (given: Point[], degree = slider.valueAsNumber) => {
    points.splice(0, points.length, ...given);
    slider.valueAsNumber = degree;
    refit();
  };

  for (const [name, { points, degree }] of Object.entries(SHAPES)) {
    byId("clear").before(
      create("button", { type: "button", onclick: () => startFrom(points(), degree) }, name),
    );
  }
  byId("clear").onclick = () => startFrom([]);
  slider.oninput = refit;
  sketchOn(byId<SVGElement>("sketch"), points, cursor, refit);
  new ResizeObserver(() => redraw()).observe(byId("sketch-frame"));
  startFrom(SHAPES.Bell.points(), SHAPES.Bell.degree);
}
