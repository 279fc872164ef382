// Writes dist/. With --if-stale, only when something that it is made from has changed since.
import { copyFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const SOURCE_FOLDERS = ["assembly", "scripts", "src"];
const SETTINGS = ["asconfig.json", "package.json", "tsconfig.json", "tsdown.config.ts"];
const WRITTEN_LAST = "dist/sreda.wasm.d.cts";

function isStale() {
  const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const contents = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  const inputs = [...SETTINGS, ...SOURCE_FOLDERS, ...SOURCE_FOLDERS.flatMap(contents)];
  return Math.max(...inputs.map(changedAt)) >= changedAt(WRITTEN_LAST);
}

if (!process.argv.includes("--if-stale") || isStale()) {
  await import("./build-wasm.mjs");
  // Through tsdown's API, since its command line warns about Node 20 on every run.
  const { build } = await import("tsdown");
  await build({ logLevel: "warn" });
  await import("./build-bundles.mjs");
  // Next.js gives a compiled module only for a path that ends in ?module.
  writeFileSync("dist/sreda.wasm.edge.js", 'export { default } from "./sreda.wasm?module";\n');
  copyFileSync("build/sreda.wasm", "dist/sreda.wasm");
  // What importing the file gives on the edge runtimes that need it.
  writeFileSync(WRITTEN_LAST, "declare const compiled: object;\nexport = compiled;\n");
}
