import { type Random, shuffle } from "../../../random.ts";
import type { Vector } from "../../../vector.ts";
import type { Layout } from "../../../wasm/linear/layout.ts";

/** How many weights an output may gain at once, when it has few. */
const FIRST_SIZE = 100;

/**
 * The places in x of each output's weights in use, and of as many again in all: those whose slopes most exceed the
 * penalty. The set can thus double at each step, as in skglm (Bertrand et al. 2022). Each list ends in its intercept.
 */
export function chooseWorkingSet(
  { outputs, stride, length }: Layout,
  x: Vector,
  gradient: Vector,
  l1: number,
  random: Random,
): number[][] {
  const candidates: number[] = [];
  const sizes: number[] = [];
  for (let at = 0; at < length - stride; at++) {
    if (x[at] === 0 && !(Math.abs(gradient[at]) > l1)) continue;
    candidates.push(at);
    if (x[at] === 0) sizes.push(Math.abs(gradient[at]));
  }
  const inUse = candidates.length - sizes.length;
  const bar =
    Float64Array.from(sizes)
      .sort()
      .at(-Math.max(FIRST_SIZE * outputs, inUse)) ?? 0;
  const lists = Array.from({ length: outputs }, (): number[] => []);
  for (const at of candidates) if (x[at] !== 0 || Math.abs(gradient[at]) >= bar) lists[at % stride].push(at);
  // Neighbouring columns are often alike, and sweeps that take them in a row are slow.
  return lists.map((list, k) => [...shuffle(list, random), length - stride + k]);
}
