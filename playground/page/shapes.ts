// Points to start from on the minimax page.
import type { Point } from "../worker/polynomial.ts";
import { seeded } from "../worker/random.ts";

function sampled(count: number, height: (x: number, k: number) => number): Point[] {
  return Array.from({ length: count }, (_, k) => {
    const x = 0.04 + (0.92 * k) / (count - 1);
    return { x, y: height(x, k) };
  });
}

function noisyLine(x: number, k: number): number {
  return 0.25 + 0.45 * x + 0.14 * (seeded(k).uniform() - 0.5);
}

/** Each has a degree that shows it well. */
export const SHAPES: Record<string, { degree: number; points: () => Point[] }> = {
  Corner: { degree: 2, points: () => sampled(31, (x) => 0.18 + 1.2 * Math.abs(x - 0.42)) },
  Bell: { degree: 4, points: () => sampled(41, (x) => 0.22 + 0.6 / (1 + 90 * (x - 0.44) ** 2)) },
  Noise: { degree: 1, points: () => sampled(30, noisyLine) },
  Outlier: { degree: 1, points: () => sampled(24, (x, k) => (k === 9 ? 0.88 : noisyLine(x, k))) },
};
