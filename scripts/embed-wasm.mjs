// A WebAssembly binary as the source of an `EmbeddedBinary`, which src/host/embedded.ts decodes.

/** The printable characters after the double quote. The last two each begin a pair. */
const FIRST = 35;
const SYMBOLS = 92;
const SINGLES = SYMBOLS - 2;

/** The commonest characters of minified JavaScript. Gzip ranks the binary and the code around it by one table. */
const BY_FREQUENCY =
  "etrsni,ao.()l=cuh:fd{m;pgwyb0[]&v$?+>1|*AxkOMN/<2S-`ILjER4z3CFPTB6_DqWUVG5XY8KJH9QZ7^'%#@";

function spell(rank) {
  const pair = rank - SINGLES;
  const symbols = pair < 0 ? [rank] : [SINGLES + Math.floor(pair / SYMBOLS), pair % SYMBOLS];
  return String.fromCharCode(...symbols.map((symbol) => FIRST + symbol));
}

/** The commonest bytes get the commonest characters, and the rarest get pairs. */
function encode(binary) {
  const counts = new Array(256).fill(0);
  for (const byte of binary) counts[byte]++;
  const bytes = [...counts.keys()].sort((a, b) => counts[b] - counts[a] || a - b);
  const ranks = new Set([
    ...Array.from(BY_FREQUENCY, (symbol) => symbol.charCodeAt(0) - FIRST),
    ...counts.keys(),
  ]);
  const byteOf = [];
  for (const [place, rank] of [...ranks].entries()) byteOf[rank] = bytes[place];
  const text = Array.from(binary, (byte) => spell(byteOf.indexOf(byte))).join("");
  return { byRank: byteOf.map(spell).join(""), text };
}

export function embed(name, binary) {
  // The limits flag follows the import's name and its kind byte; threads need it set to "shared".
  const memoryImport = Buffer.from("\x03env\x06memory\x02");
  const limitsFlagAt = Buffer.from(binary).indexOf(memoryImport) + memoryImport.length;
  return `import type { EmbeddedBinary } from "../host/embedded.ts";

export const ${name}: EmbeddedBinary = ${JSON.stringify({ ...encode(binary), limitsFlagAt })};
`;
}
