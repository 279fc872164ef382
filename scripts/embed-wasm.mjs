// A WebAssembly binary as the source of an `EmbeddedBinary`, which src/host/embedded.ts decodes.

/** The printable characters after the double quote. The last two each begin a pair. */
const FIRST = 35;
const SYMBOLS = 92;
const SINGLES = SYMBOLS - 2;

/** The commonest bytes take one character each, and the rest two. */
function encode(binary) {
  const counts = new Array(256).fill(0);
  for (const byte of binary) counts[byte]++;
  const byRank = [...counts.keys()].sort((a, b) => counts[b] - counts[a] || a - b);
  const symbolsOf = (rank) =>
    rank < SINGLES ? [rank] : [SINGLES + Math.floor((rank - SINGLES) / SYMBOLS), (rank - SINGLES) % SYMBOLS];
  const spell = (rank) => String.fromCharCode(...symbolsOf(rank).map((symbol) => FIRST + symbol));
  return {
    byRank: byRank.map(spell).join(""),
    text: Array.from(binary, (byte) => spell(byRank.indexOf(byte))).join(""),
  };
}

export function embed(name, binary) {
  // The limits flag follows the import's name and its kind byte; threads need it set to "shared".
  const memoryImport = Buffer.from("\x03env\x06memory\x02");
  const limitsFlagAt = Buffer.from(binary).indexOf(memoryImport) + memoryImport.length;
  return `import type { EmbeddedBinary } from "../host/embedded.ts";

export const ${name}: EmbeddedBinary = ${JSON.stringify({ ...encode(binary), limitsFlagAt })};
`;
}
