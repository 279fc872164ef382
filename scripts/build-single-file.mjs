// Writes dist/sreda.min.js: the main entry and its dependencies as one ES module, for a page with no bundler.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";

const NOTICES = "sreda.min.js.LICENSE.txt";
const read = (path) => readFileSync(path, "utf8");
const { resolve } = createRequire(import.meta.url);
const readFrom = (name, file) => read(join(dirname(resolve(`${name}/package.json`)), file));
const { version, dependencies = {} } = JSON.parse(read("package.json"));

/** Each dependency's licence, which has to travel with a copy of its code. */
const licences = {
  // The loader's package has no copy of the licence that it shares with the compiler.
  "@assemblyscript/loader": () => readFrom("assemblyscript", "LICENSE"),
  papaparse: () => readFrom("papaparse", "LICENSE"),
  seedrandom: () => /^(\/\/.*\n|\n)+/.exec(readFrom("seedrandom", "lib/alea.js"))[0],
};

const unlisted = Object.keys(dependencies).find((name) => !licences[name]);
if (unlisted) throw new Error(`Add the licence of ${unlisted} to scripts/build-single-file.mjs.`);

buildSync({
  entryPoints: ["src/index.ts"],
  outfile: "dist/sreda.min.js",
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2020",
  banner: { js: `/*! sreda ${version}, MIT licence. For the code that it includes, see ${NOTICES}. */` },
});
const notices = Object.entries(licences).map(([name, readLicence]) => `${name}\n\n${readLicence()}`);
writeFileSync(`dist/${NOTICES}`, [`sreda\n\n${read("LICENSE")}`, ...notices].join("\n\n"));
