import alea from "seedrandom/lib/alea.js";

export interface Random {
  uniform(): number;
  normal(): number;
}

export function seeded(seed: number | string): Random {
  const uniform = alea(String(seed));
  const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}
