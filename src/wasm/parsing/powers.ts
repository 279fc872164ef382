import type { Arena } from "../arena.ts";
import { Limit } from "../layouts.generated.ts";

/** Two doubles for each exponent. */
export function powersBytes(): number {
  return 16 * (2 * Limit.Power + 1);
}

let powers: number[] | undefined;

/** Each 10^e as the nearest double and what that leaves over. */
export function powersOfTen(arena: Arena): Float64Array {
  const unit = 1n << 512n;
  powers ??= Array.from({ length: 2 * Limit.Power + 1 }, (_, i) => {
    const exact = (unit * 10n ** BigInt(i)) / 10n ** BigInt(Limit.Power);
    const nearest = Number(exact);
    return [nearest / Number(unit), Number(exact - BigInt(nearest)) / Number(unit)];
  }).flat();
  return arena.copyOf(powers);
}
