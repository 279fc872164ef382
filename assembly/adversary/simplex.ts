// The threshold behind every projection on a simplex, plain, weighted or capped. Any length.
import { both, clip, get, getPair, laneSum, mulAdd, put, putPair } from "../math/lanes";

/** Maps a value v to clip(scale·(v − origin) − offset, 0, cap). Two parts keep 1e17 − 0.5 exact. */
@unmanaged
export class Threshold {
  scale: f64;
  cap: f64;
  origin: f64;
  offset: f64;
}

/** After this many passes every other one bisects, which bounds the whole search at O(n). */
const NEWTON_PASSES = 16;
/** An offset past this would cost the result digits, so it is moved into the origin. */
const LARGE_OFFSET = 16.0;

// @inline
export function shifted(pair: v128, scale: v128, origin: v128, offset: v128): v128 {
  return f64x2.sub(f64x2.mul(f64x2.sub(pair, origin), scale), offset);
}

// The second result of `total`: the weight of the entries that move with the offset.
let freeWeight = 0.0;

/** The case of `total` with no weights, cap, scale or origin, over a multiple of four entries. */
function plainTotal(values: usize, length: i32, offset: f64): f64 {
  const offsets = both(offset);
  const zero = both(0);
  let first = zero;
  let second = zero;
  let below = zero;
  for (let i = 0; i < length; i += 4) {
    const address = values + ((i as usize) << 3);
    const a = f64x2.sub(v128.load(address), offsets);
    const b = f64x2.sub(v128.load(address, 16), offsets);
    const aBelow = f64x2.lt(a, zero);
    const bBelow = f64x2.lt(b, zero);
    first = f64x2.add(first, v128.andnot(a, aBelow));
    second = f64x2.add(second, v128.andnot(b, bBelow));
    below = i64x2.add(below, i64x2.add(aBelow, bBelow));
  }
  freeWeight = (length + i64x2.extract_lane(below, 0) + i64x2.extract_lane(below, 1)) as f64;
  return laneSum(f64x2.add(first, second));
}

function total(threshold: Threshold, values: usize, weights: usize, length: i32, offset: f64): f64 {
  const scale = both(threshold.scale);
  const origin = both(threshold.origin);
  const cap = both(threshold.cap);
  const plain = !weights && threshold.scale == 1 && threshold.origin == 0 && threshold.cap == Infinity;
  let i = plain ? length & ~3 : 0;
  const head = plainTotal(values, i, offset);
  let sum = both(0);
  let free = sum;
  for (; i < length; i += 2) {
    // A last entry on its own goes into both lanes, at half its weight.
    const alone = i + 1 == length;
    const pair = alone ? both(get(values, i)) : getPair(values, i);
    const weight = alone
      ? both(weights ? get(weights, i) / 2 : 0.5)
      : weights
        ? getPair(weights, i)
        : both(1);
    const raw = shifted(pair, scale, origin, both(offset));
    const clipped = clip(raw, cap);
    sum = mulAdd(weight, clipped, sum);
    free = f64x2.add(free, v128.and(weight, f64x2.eq(raw, clipped)));
  }
  freeWeight += laneSum(free);
  return head + laneSum(sum);
}

/** Turns a double's bits into an integer of the same order, and back. */
// @inline
function ordered(bits: i64): i64 {
  return bits < 0 ? i64.MIN_VALUE - bits : bits;
}

/** Halves the count of doubles between two, so 64 rounds close any bracket. */
function bisect(low: f64, high: f64): f64 {
  const a = ordered(reinterpret<i64>(low));
  const b = ordered(reinterpret<i64>(high));
  return reinterpret<f64>(ordered((a >> 1) + (b >> 1) + (a & b & 1)));
}

/** Newton's method on the piecewise linear total (Michelot's method), inside a bracket. */
function findOffset(threshold: Threshold, values: usize, weights: usize, length: i32, mass: f64): f64 {
  let offset = Number.isFinite(threshold.offset) ? threshold.offset : 0.0;
  let low = -Infinity;
  let high = Infinity;
  let lastFree = 0.0;
  for (let pass = 0; pass < NEWTON_PASSES + 2 * 66; pass++) {
    const excess = total(threshold, values, weights, length, offset) - mass;
    if (Number.isNaN(excess)) return NaN;
    if (excess == 0) return offset;
    if (excess > 0) low = offset;
    else high = offset;
    const next = offset + excess / freeWeight;
    if (next == offset || (freeWeight == lastFree && freeWeight > 0 && abs(excess) <= 1e-9 * mass))
      return next;
    const useNewton = next > low && next < high && (pass < NEWTON_PASSES || (pass & 1) == 1);
    offset = useNewton ? next : bisect(low, high);
    if (offset <= low || offset >= high) return Number.isFinite(low) ? low : high;
    lastFree = useNewton ? freeWeight : 0;
  }
  return offset;
}

/**
 * Moves the threshold, from where it is, until the mapped values sum to `mass` under `weights` (0: all ones).
 * A NaN among the values gives a NaN offset.
 */
export function findThreshold(
  threshold: Threshold,
  values: usize,
  weights: usize,
  length: i32,
  mass: f64,
): void {
  threshold.offset += threshold.scale * threshold.origin;
  threshold.origin = 0;
  for (let round = 0; round < 4; round++) {
    if (round > 0) {
      threshold.origin += threshold.offset / threshold.scale;
      threshold.offset = 0;
    }
    threshold.offset = findOffset(threshold, values, weights, length, mass);
    if (!(abs(threshold.offset) > LARGE_OFFSET)) return;
  }
}

/** `out` may be `values`. */
export function applyThreshold(threshold: Threshold, values: usize, length: i32, out: usize): void {
  const scale = both(threshold.scale);
  const origin = both(threshold.origin);
  const offset = both(threshold.offset);
  const cap = both(threshold.cap);
  let i = 0;
  for (; i + 2 <= length; i += 2)
    putPair(out, i, clip(shifted(getPair(values, i), scale, origin, offset), cap));
  if (i < length)
    put(out, i, f64x2.extract_lane(clip(shifted(both(get(values, i)), scale, origin, offset), cap), 0));
}

/** A start for the unit simplex. The threshold of any part of the values is a lower bound on theirs. */
export function guessThreshold(threshold: Threshold, values: usize, length: i32): void {
  threshold.origin = 0;
  threshold.offset = get(values, 0) - 1;
  for (let shift = 27; shift > 0; shift -= 3) {
    if (length >> shift > 1) threshold.offset = findOffset(threshold, values, 0, length >> shift, 1);
  }
}
