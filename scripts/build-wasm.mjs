// Compiles assembly/ into build/sreda.wasm, and embeds its three parts in generated modules.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { embed } from "./embed-wasm.mjs";
import { describeLayouts } from "./wasm-layouts.mjs";

// Biome cannot parse a decorator on a function, so the sources carry it as a comment.
function readFile(name, folder) {
  const path = resolve(folder, name);
  return existsSync(path) ? readFileSync(path, "utf8").replaceAll("// @inline", "@inline") : null;
}

const { error } = await asc.main(["--config", "asconfig.json"], { readFile, stderr: process.stderr });
if (error) process.exit(1);

// An empty custom section, named by a hash of the code, lets setWasmModule refuse another version's file.
const compiled = readFileSync("build/sreda.wasm");
const stamp = `sreda ${createHash("sha256").update(compiled).digest("hex").slice(0, 12)}`;
const binary = Buffer.concat([compiled, Buffer.of(0, stamp.length + 1, stamp.length), Buffer.from(stamp)]);
writeFileSync("build/sreda.wasm", binary);

/** The binary without the exports that `isDropped` picks, and without what only they use. */
function without(isDropped) {
  const module = binaryen.readBinary(compiled);
  const { SIMD128, BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt } =
    binaryen.Features;
  module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt);
  const names = WebAssembly.Module.exports(new WebAssembly.Module(compiled)).map(({ name }) => name);
  for (const name of names.filter(isDropped)) module.removeExport(name);
  module.runPasses(["remove-unused-module-elements"]);
  return module.emitBinary();
}

// The parsers and the sweeps of minimax are embedded apart, so that a program carries only those that it uses.
const namesIn = (folder) => readFileSync(`assembly/${folder}/index.ts`, "utf8").match(/\w+/g);
const [parsing, oracle] = [namesIn("parsing"), namesIn("oracle")];
const sharedSweeps = [
  "dot",
  "addScaled",
  "scale",
  "multiply",
  "guessThreshold",
  "findThreshold",
  "applyThreshold",
];
const only = (names) => without((name) => !names.includes(name) && name !== "heapStart");
const solvers = without((name) => parsing.includes(name) || oracle.includes(name));
writeFileSync(
  "src/wasm/binary.generated.ts",
  `${embed("solvers", solvers)}export const stamp = "${stamp}";\n`,
);
writeFileSync("src/wasm/parsers.generated.ts", embed("parsers", only(parsing)));
writeFileSync("src/wasm/sweeps.generated.ts", embed("sweeps", only([...oracle, ...sharedSweeps])));
writeFileSync("src/wasm/layouts.generated.ts", describeLayouts());
