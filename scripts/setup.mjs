// Makes a clone ready to run: installs what is missing or out of date, then builds.
// With --build-only it leaves out the tools of the tests and benchmarks, which are most of the download.
import { execSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";

const BUILD_TOOLS = [
  "@types/lz4js",
  "@types/node",
  "@types/papaparse",
  "assemblyscript",
  "esbuild",
  "tsdown",
  "typescript",
];
const INSTALL = "npm ci --include=dev --ignore-scripts --no-audit --no-fund";

const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });
const manifest = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {});
const isInstalled = ([name, version]) => manifest(`node_modules/${name}/package.json`).version === version;
const areInstalled = (packages) => Object.entries(packages).every(isInstalled);

/** npm ci cannot be given names, so it runs on a shorter manifest with the same lockfile. */
function installOnly(dependencies) {
  const stage = "build/install";
  mkdirSync(stage, { recursive: true });
  writeFileSync(`${stage}/package.json`, JSON.stringify({ dependencies }));
  copyFileSync("package-lock.json", `${stage}/package-lock.json`);
  run(`${INSTALL} --prefix ${stage}`);
  renameSync(`${stage}/node_modules`, "node_modules");
  rmSync(stage, { recursive: true });
}

const { dependencies, devDependencies } = manifest("package.json");
const tools = process.argv.includes("--build-only") ? BUILD_TOOLS : Object.keys(devDependencies);
const needed = { ...dependencies, ...Object.fromEntries(tools.map((name) => [name, devDependencies[name]])) };
if (!areInstalled(needed)) {
  if (tools === BUILD_TOOLS && !existsSync("node_modules")) installOnly(needed);
  else run(INSTALL);
}
run("npm run -s prepare");
