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
