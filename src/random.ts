import alea from "seedrandom/lib/alea.js";

/** Uniform draws from [0, 1). */
export type Random = () => number;
export type Seed = number | string;

export function createRandom(seed: Seed = 0): Random {
  return alea(String(seed));
}

/** A uniform draw from 0 … size − 1. */
export function drawIndex(random: Random, size: number): number {
  return Math.floor(random() * size);
}
