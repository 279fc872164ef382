// assembly/adversary/simplex.ts for the unit simplex, step for step and lane for lane, so that a host with no
// WebAssembly gets the same bits. That file gives the reasons.
import type { Vector } from "../../vector.ts";

const NEWTON_PASSES = 16;
const LARGE_OFFSET = 16;

/** The sum of the entries that lie above a level, less the level, and how many those are. */
function total(values: Vector, length: number, origin: number, offset: number): [number, number] {
  const head = origin === 0 ? length - (length % 4) : 0;
  const lanes = new Float64Array(6);
  let count = 0;
  for (let i = 0; i < length; i++) {
    const above = values[i] - origin - offset;
    if (above < 0) continue;
    count++;
    if (i < head) lanes[i % 4] += above;
    else if (i % 2 === 1 || i + 1 < length) lanes[4 + (i % 2)] += above;
    else for (const lane of [4, 5]) lanes[lane] += above / 2;
  }
  return [lanes[0] + lanes[2] + (lanes[1] + lanes[3]) + (lanes[4] + lanes[5]), count];
}

function bisect(low: number, high: number): number {
  const doubles = Float64Array.of(low, high);
  const bits = new BigInt64Array(doubles.buffer);
  const ordered = (integer: bigint) => (integer < 0n ? -(1n << 63n) - integer : integer);
  bits[0] = ordered((ordered(bits[0]) + ordered(bits[1])) >> 1n);
  return doubles[0];
}

function findOffset(values: Vector, length: number, origin: number, start: number): number {
  let offset = Number.isFinite(start) ? start : 0;
  let [low, high, lastCount] = [-Infinity, Infinity, 0];
  for (let pass = 0; pass < NEWTON_PASSES + 2 * 66; pass++) {
    const [sum, count] = total(values, length, origin, offset);
    const excess = sum - 1;
    if (Number.isNaN(excess)) return NaN;
    if (excess === 0) return offset;
    if (excess > 0) low = offset;
    else high = offset;
    const next = offset + excess / count;
    if (next === offset || (count === lastCount && count > 0 && Math.abs(excess) <= 1e-9)) return next;
    const usesNewton = next > low && next < high && (pass < NEWTON_PASSES || pass % 2 === 1);
    offset = usesNewton ? next : bisect(low, high);
    if (offset <= low || offset >= high) return Number.isFinite(low) ? low : high;
    lastCount = usesNewton ? count : 0;
  }
  return offset;
}

export function projectSimplexPlainly(values: Vector): void {
  const { length } = values;
  let origin = 0;
  let offset = values[0] - 1;
  for (let shift = 27; shift >= 0; shift -= 3)
    if (length >> shift > 1 || shift === 0) offset = findOffset(values, length >> shift, 0, offset);
  for (let round = 1; round < 4 && Math.abs(offset) > LARGE_OFFSET; round++) {
    origin += offset;
    offset = findOffset(values, length, origin, 0);
  }
  for (let i = 0; i < length; i++) {
    values[i] = values[i] - origin - offset;
    if (values[i] < 0) values[i] = 0;
  }
}
