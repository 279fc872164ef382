// Lets the visitor add, move and remove points, with a pointer or from the keyboard.
import type { Point } from "../worker/polynomial.ts";

export const MAX_POINTS = 300;
/** In pixels: how near a point must be to be picked, and how far apart a stroke leaves them. */
const REACH = 12;
const SPACING = 18;
const KEY_STEP = 0.02;
const ARROWS: Record<string, number[]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};

const clamp = (value: number) => Math.min(1, Math.max(0, value));

/** Edits `points` and the keyboard's `cursor` in place, and calls `onChange` after each edit. */
export function sketchOn(area: SVGElement, points: Point[], cursor: Point, onChange: () => void): void {
  const pixelsBetween = (a: Point, b: Point) =>
    Math.hypot((a.x - b.x) * area.clientWidth, (a.y - b.y) * area.clientHeight);
  const pointNear = (place: Point) =>
    points
      .filter((point) => pixelsBetween(point, place) < REACH)
      .sort((a, b) => pixelsBetween(a, place) - pixelsBetween(b, place))[0] as Point | undefined;
  const add = (place: Point) => points.length < MAX_POINTS && points.push({ ...place });
  const remove = (point: Point) => points.splice(points.indexOf(point), 1);
  const placeOf = ({ clientX, clientY }: PointerEvent): Point => {
    const { left, bottom, width, height } = area.getBoundingClientRect();
    return { x: clamp((clientX - left) / width), y: clamp((bottom - clientY) / height) };
  };

  area.onpointerdown = (down) => {
    if (down.button !== 0 || !down.isPrimary) return;
    let last = placeOf(down);
    let hasMoved = false;
    const held = pointNear(last);
    if (!held) add(last);
    area.setPointerCapture(down.pointerId);
    area.onpointermove = (event) => {
      const place = placeOf(event);
      // A finger never holds quite still.
      hasMoved ||= pixelsBetween(place, last) > REACH / 3;
      if (held && hasMoved) Object.assign(held, place);
      else if (!held && pixelsBetween(place, last) >= SPACING) {
        add(place);
        last = place;
      } else return;
      onChange();
    };
    area.onpointerup = () => {
      if (held && !hasMoved) remove(held);
      onChange();
    };
    area.onlostpointercapture = () => {
      area.onpointermove = area.onpointerup = null;
    };
    onChange();
  };

  area.onkeydown = (event) => {
    const arrow = ARROWS[event.key];
    if (arrow) {
      const step = event.shiftKey ? 5 * KEY_STEP : KEY_STEP;
      cursor.x = clamp(cursor.x + step * arrow[0]);
      cursor.y = clamp(cursor.y + step * arrow[1]);
    } else if (event.key === "Enter" || event.key === " ") {
      const near = pointNear(cursor);
      if (near) remove(near);
      else add(cursor);
    } else return;
    event.preventDefault();
    onChange();
  };
}
