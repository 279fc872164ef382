// The package's main entry pulls in node:crypto and every generator; this file is the one that we use.
declare module "seedrandom/lib/alea.js" {
  export default function alea(seed: string): () => number;
}
