// Compiles assembly/ and embeds the result in a generated module.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import asc from "assemblyscript/asc";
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

// The limits flag follows the import's name and its kind byte; threads need it set to "shared".
const memoryImport = Buffer.from("\x03env\x06memory\x02");
const limitsFlagAt = binary.indexOf(memoryImport) + memoryImport.length;

writeFileSync(
  "src/wasm/binary.generated.ts",
  `export const base64: string = "${binary.toString("base64")}";
export const limitsFlagAt = ${limitsFlagAt};
export const stamp = "${stamp}";
`,
);
writeFileSync("src/wasm/layouts.generated.ts", describeLayouts());
