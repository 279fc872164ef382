// A user's project, with the tarball installed and nothing else.
import { execFile, spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { describe, expect, inject, onTestFinished } from "vitest";
import { SURVEY } from "./programs.ts";

export const { root, tarball, consumer } = inject("installed");
export const checkout = fileURLToPath(new URL("../..", import.meta.url));
export const installed = (path) => join(consumer, "node_modules/sreda", path);
export const tool = (name) => join(checkout, "node_modules/.bin", name);

/** Jest, workerd, Next.js and an old Node, which `npm run setup:hosts` installs. */
export const hosts = join(checkout, "test/embedding/hosts");
export const hostPath = (path) => join(hosts, "node_modules", path);

/** A suite that is reported as skipped unless this package of the hosts is installed. */
export const describeWithHost = (name) => describe.skipIf(!existsSync(hostPath(name)));

/** The path of the first of these programs that is on PATH. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((path) => existsSync(path));
}

/** The first sample in this language in docs/guides/embedding.md. */
export function sampleIn(language) {
  return readFileSync(installed("docs/guides/embedding.md"), "utf8")
    .split(`\`\`\`${language}\n`)[1]
    .split("```")[0];
}

/** A new folder of these files. Under `root` rather than `consumer`, no package can be found from it. */
export function folderOf(files = {}, parent = consumer) {
  const folder = mkdtempSync(join(parent, "app-"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The test runner's own settings would change what bundlers and npm do. */
const cleanEnvironment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(NODE_ENV|NODE_PATH|VITEST.*|npm_.*)$/.test(name)),
);

export function attempt(command, args, cwd, env = {}) {
  const options = {
    cwd,
    env: { ...cleanEnvironment, NO_COLOR: "1", ...env },
    timeout: 110_000,
    maxBuffer: 2 ** 26,
  };
  return new Promise((resolve) => {
    execFile(command, args, options, (error, stdout, stderr) => {
      resolve({ status: error ? (error.signal ?? error.code) : 0, stdout, stderr });
    }).stdin.end();
  });
}

/** The output of a command that must succeed. */
export async function run(command, args, cwd, env) {
  const { status, stdout, stderr } = await attempt(command, args, cwd, env);
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

/** Runs a server on the loopback address until the test ends. Resolves to its URL once it has printed its port. */
export function startServer(command, args, cwd, env = {}) {
  const server = spawn(command, args, { cwd, env: { ...cleanEnvironment, NO_COLOR: "1", ...env } });
  onTestFinished(() => void server.kill("SIGKILL"));
  return new Promise((resolve, reject) => {
    let printed = "";
    const listen = (chunk) => {
      printed += chunk;
      const port = /(?:127\.0\.0\.1:|"port":)(\d+)\D/.exec(printed)?.[1];
      if (port) resolve(`http://127.0.0.1:${port}/`);
    };
    for (const stream of [server.stdout, server.stderr]) stream.on("data", listen);
    server.on("error", reject).on("exit", () => reject(new Error(printed)));
  });
}

/** Runs an ES module in the project, and parses what it prints as JSON. */
export async function inNode(source, flags = []) {
  return JSON.parse(await run(process.execPath, [...flags, "main.mjs"], folderOf({ "main.mjs": source })));
}

/** What `SURVEY` gives in this Node, less the notes on threads. */
export async function surveyInNode() {
  const source = `${SURVEY}; console.log(JSON.stringify(await survey(await import("sreda"))));`;
  const { numbers, predicted } = await inNode(source);
  expect({ numbers, predicted }).toMatchObject({ numbers: { length: 65 }, predicted: ["no", "yes"] });
  return { numbers, predicted };
}

/** One minified file from esbuild, which must have no warning to give. */
export function bundle(contents, options = {}) {
  const { outputFiles, warnings } = buildSync({
    stdin: { contents, resolveDir: consumer },
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2020",
    write: false,
    logLevel: "silent",
    ...options,
  });
  expect(warnings).toEqual([]);
  return outputFiles[0].text;
}
