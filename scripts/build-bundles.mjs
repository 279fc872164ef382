// Writes the builds that hold their own dependencies: one file for a page with no bundler, and a few for Node.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";

const NOTICES = "sreda.min.js.LICENSE.txt";
const read = (path) => readFileSync(path, "utf8");
const { resolve } = createRequire(import.meta.url);
const readFrom = (name, file) => read(join(dirname(resolve(`${name}/package.json`)), file));
const { version, dependencies, peerDependencies } = JSON.parse(read("package.json"));

/** The dependencies that are copied in, each with the licence that has to travel with its code. */
const licences = {
  // The loader's package has no copy of the licence that it shares with the compiler.
  "@assemblyscript/loader": () => readFrom("assemblyscript", "LICENSE"),
  papaparse: () => readFrom("papaparse", "LICENSE"),
  seedrandom: () => /^(\/\/.*\n|\n)+/.exec(readFrom("seedrandom", "lib/alea.js"))[0],
};

function bundle(options) {
  const { metafile } = buildSync({
    bundle: true,
    format: "esm",
    banner: { js: `/*! sreda ${version}, MIT licence. For the code that it includes, see ${NOTICES}. */` },
    metafile: true,
    ...options,
  });
  const isListed = (path) => Object.keys(licences).some((name) => path.includes(`node_modules/${name}/`));
  const unlisted = Object.keys(metafile.inputs).find((path) => !path.startsWith("src/") && !isListed(path));
  if (unlisted) throw new Error(`Add the licence of ${unlisted} to scripts/build-bundles.mjs.`);
}

bundle({ entryPoints: ["src/index.ts"], outfile: "dist/sreda.min.js", minify: true, target: "es2020" });

// Node spends about 0.5 ms on each file that it imports, and 10 ms on a CommonJS package.
const forNode = {
  outdir: "dist/bundled",
  platform: "node",
  target: "node20",
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => !licences[name]),
  splitting: true,
  // Names stay for stack traces, and lines are short because an uncaught error prints its line.
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 110,
};
bundle({
  ...forNode,
  entryPoints: { index: "src/index.node.ts", node: "src/node.ts", kernels: "src/kernels.ts" },
});
bundle({ ...forNode, entryPoints: { cli: "src/cli/main.ts" } });

const notices = Object.entries(licences).map(([name, readLicence]) => `${name}\n\n${readLicence()}`);
writeFileSync(`dist/${NOTICES}`, [`sreda\n\n${read("LICENSE")}`, ...notices].join("\n\n"));
