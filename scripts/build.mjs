// Writes dist/. Through tsdown's API, since its command line warns about Node 20 on every run.
import { copyFileSync, writeFileSync } from "node:fs";
import { build } from "tsdown";

await build({ logLevel: "warn" });

copyFileSync("build/sreda.wasm", "dist/sreda.wasm");
// What importing the file gives on the edge runtimes that need it.
writeFileSync("dist/sreda.wasm.d.cts", "declare const compiled: object;\nexport = compiled;\n");
