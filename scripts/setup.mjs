// Makes a fresh clone ready to run: installs what is missing, then builds.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });

if (!existsSync("node_modules/.package-lock.json")) run("npm ci --include=dev --ignore-scripts");
run("npm run -s build");
