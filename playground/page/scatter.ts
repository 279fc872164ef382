// The lesson's picture.
import type { Boundary, Lesson, Point } from "../worker/lesson.ts";
import { byId } from "./dom.ts";
import { setAttributes, shape } from "./svg.ts";

const [WIDTH, HEIGHT] = [640, 480];
const [PIXELS_X, PIXELS_Y] = [125, 74];
const AVERAGE_RADIUS = 3.2;
/** A row that the adversary has dropped stays visible. */
const LEAST_RADIUS = 1.3;
/** Far enough out of the picture, in units of the data. */
const FAR = 20;

const toPixels = (x: number, y: number) => [WIDTH / 2 + PIXELS_X * x, HEIGHT / 2 - PIXELS_Y * y];

/** The pixel at a distance `along` the boundary, and `across` it towards the second class. */
function place({ slopeX, slopeY, intercept }: Boundary, along: number, across: number): number[] {
  const length = Math.hypot(slopeX, slopeY);
  const offset = across - intercept / length;
  return toPixels((offset * slopeX - along * slopeY) / length, (offset * slopeY + along * slopeX) / length);
}

function drawLine(id: string, boundary: Boundary): void {
  const [[x1, y1], [x2, y2]] = [-FAR, FAR].map((along) => place(boundary, along, 0));
  setAttributes(byId(id), { x1, y1, x2, y2 });
}

function drawSide(id: string, boundary: Boundary, across: number): void {
  const corners = [place(boundary, -FAR, 0), place(boundary, FAR, 0), place(boundary, 0, across)];
  setAttributes(byId(id), { points: corners.join(" ") });
}

function circle({ x, y, positive, minority, weight }: Point): SVGElement {
  const [cx, cy] = toPixels(x, y);
  const r = Math.max(LEAST_RADIUS, AVERAGE_RADIUS * Math.sqrt(weight)).toFixed(2);
  const kinds = `${positive ? "second" : "first"} ${minority ? "minority" : "majority"}`;
  return shape("circle", { cx, cy, r, class: kinds });
}

export function drawScatter({ points, ordinary, robust }: Lesson): void {
  const heaviestFirst = [...points].sort((a, b) => b.weight - a.weight);
  byId("points").replaceChildren(...heaviestFirst.map(circle));
  drawLine("ordinary-line", ordinary);
  drawLine("robust-line", robust);
  drawSide("first-side", robust, -FAR);
  drawSide("second-side", robust, FAR);
}
