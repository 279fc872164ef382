// Global set-up: packs the package once and installs it outside the checkout, with no network.
import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export default function install(project) {
  const checkout = project.config.root;
  const root = realpathSync(mkdtempSync(join(tmpdir(), "sreda-package-")));
  const [stage, consumer] = ["stage", "consumer"].map((name) => join(root, name));
  const npm = (cwd, ...args) => execFileSync("npm", [...args, "--loglevel=error"], { cwd, encoding: "utf8" });

  // A copy without scripts, since packing runs "prepare", which would rebuild dist/ under the other tests.
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(checkout, "package.json"), "utf8"));
  for (const name of [...manifest.files, "LICENSE", "README.md"]) {
    if (existsSync(join(checkout, name)))
      cpSync(join(checkout, name), join(stage, name), { recursive: true });
  }
  writeFileSync(join(stage, "package.json"), JSON.stringify(manifest));
  const tarball = join(stage, npm(stage, "pack").trim());

  mkdirSync(consumer);
  writeFileSync(join(consumer, "package.json"), '{ "private": true }');
  const { packages } = JSON.parse(readFileSync(join(checkout, "package-lock.json"), "utf8"));
  const dependencies = Object.keys(packages)
    .filter((path) => path && !packages[path].dev && !packages[path].devOptional)
    .map((path) => join(checkout, path));
  const flags = ["--offline", "--install-links", "--ignore-scripts", "--no-audit"];
  npm(consumer, "install", ...flags, tarball, ...dependencies);

  project.provide("installed", { root, tarball, consumer });
  return () => rmSync(root, { recursive: true });
}
