// Vector steps on ordinary arrays.
import type { Pair, Vector } from "../vector.ts";

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function addScaled(out: Vector, a: Vector, scale: number, b: Vector): void {
  for (let i = 0; i < out.length; i++) out[i] = a[i] + scale * b[i];
}

export function scale(a: Vector, factor: number): void {
  for (let i = 0; i < a.length; i++) a[i] *= factor;
}

export function norm(a: Vector): number {
  return Math.sqrt(dot(a, a));
}

export function zeroPair(dimX: number, dimY: number): Pair {
  return { x: new Float64Array(dimX), y: new Float64Array(dimY) };
}

export function addScaledPair(out: Pair, a: Pair, factor: number, b: Pair): void {
  addScaled(out.x, a.x, factor, b.x);
  addScaled(out.y, a.y, factor, b.y);
}

export function clearPair({ x, y }: Pair): void {
  x.fill(0);
  y.fill(0);
}

export function squaredDistance(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sum;
}

export function isSamePair(a: Pair, b: Pair): boolean {
  return a.x.every((entry, i) => entry === b.x[i]) && a.y.every((entry, i) => entry === b.y[i]);
}

/** NaN, which 0/0 gives where there is neither signal nor noise, counts as the least. */
export function clamp(value: number, least: number, most: number): number {
  return value > least ? Math.max(least, Math.min(most, value)) : least;
}

export const PLAYERS = ["x", "y"] as const;
export type Player = keyof Pair;
/** One number for each player. */
export type Both = Record<Player, number>;
