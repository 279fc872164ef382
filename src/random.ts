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

/** In place. */
export function shuffle(items: number[], random: Random): number[] {
  for (let i = items.length - 1; i > 0; i--) {
    const j = drawIndex(random, i + 1);
    [items[i], items[j]] = [items[j], items[i]];
  }
  return items;
}
