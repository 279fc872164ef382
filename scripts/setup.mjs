// Makes a clone ready to run: installs what is missing or out of date, then builds.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });
const manifest = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {});
const isInstalled = ([name, version]) => manifest(`node_modules/${name}/package.json`).version === version;

const { dependencies, devDependencies } = manifest("package.json");
if (!Object.entries({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
}
run("npm run -s prepare");
