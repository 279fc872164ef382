// Vector steps, by a kernel where the vectors lie in WebAssembly memory. Each loop here gives its kernel's bits, so
// sums are taken in four lanes.
import type { Pair, Vector } from "../vector.ts";
import { kernelsFor } from "../wasm/long-vectors.ts";

export function dot(a: Vector, b: Vector): number {
  const { length } = a;
  const kernels = kernelsFor(a, b);
  if (kernels) return kernels.dot(a.byteOffset, b.byteOffset, length);
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    first += a[i] * b[i];
    second += a[i + 1] * b[i + 1];
    third += a[i + 2] * b[i + 2];
    fourth += a[i + 3] * b[i + 3];
  }
  let sum = first + third + (second + fourth);
  for (; i < length; i++) sum += a[i] * b[i];
  return sum;
}

export function squaredDistance(a: Vector, b: Vector): number {
  const { length } = a;
  const kernels = kernelsFor(a, b);
  if (kernels) return kernels.squaredDistance(a.byteOffset, b.byteOffset, length);
  const square = (i: number) => (a[i] - b[i]) * (a[i] - b[i]);
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    first += square(i);
    second += square(i + 1);
    third += square(i + 2);
    fourth += square(i + 3);
  }
  let sum = first + third + (second + fourth);
  for (; i < length; i++) sum += square(i);
  return sum;
}

export function addScaled(out: Vector, a: Vector, scale: number, b: Vector): void {
  const kernels = kernelsFor(out, a, b);
  if (kernels) kernels.addScaled(out.byteOffset, a.byteOffset, scale, b.byteOffset, out.length);
  else for (let i = 0; i < out.length; i++) out[i] = a[i] + scale * b[i];
}

export function scale(a: Vector, factor: number): void {
  if (factor === 1) return;
  const kernels = kernelsFor(a);
  if (kernels) kernels.scale(a.byteOffset, factor, a.length);
  else for (let i = 0; i < a.length; i++) a[i] *= factor;
}

export function multiply(out: Vector, a: Vector, b: Vector): void {
  const kernels = kernelsFor(out, a, b);
  if (kernels) kernels.multiply(out.byteOffset, a.byteOffset, b.byteOffset, out.length);
  else for (let i = 0; i < out.length; i++) out[i] = a[i] * b[i];
}

export function divide(out: Vector, a: Vector, b: Vector): void {
  const kernels = kernelsFor(out, a, b);
  if (kernels) kernels.divide(out.byteOffset, a.byteOffset, b.byteOffset, out.length);
  else for (let i = 0; i < out.length; i++) out[i] = a[i] / b[i];
}

export function clampEntries(a: Vector, low: number, high: number): void {
  const kernels = kernelsFor(a);
  if (kernels) kernels.clampEntries(a.byteOffset, low, high, a.length);
  else for (let i = 0; i < a.length; i++) a[i] = Math.min(high, Math.max(low, a[i]));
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

function isSame(a: Vector, b: Vector): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

export function isSamePair(a: Pair, b: Pair): boolean {
  return isSame(a.x, b.x) && isSame(a.y, b.y);
}

/** NaN, which 0/0 gives where there is neither signal nor noise, counts as the least. */
export function clamp(value: number, least: number, most: number): number {
  return value > least ? Math.max(least, Math.min(most, value)) : least;
}

export const PLAYERS = ["x", "y"] as const;
export type Player = keyof Pair;
/** One number for each player. */
export type Both = Record<Player, number>;
