// Headless Chromium, and a static server for it to look at.
import { readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { chromium } from "playwright-core";
import * as vite from "vite";
import { afterAll, describe, onTestFinished } from "vitest";
import { findProgram } from "./consumer.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
};

const executablePath = process.env.SREDA_CHROMIUM ?? findProgram(...NAMES);

/** A suite that is reported as skipped unless Chromium is on PATH, or SREDA_CHROMIUM names it. */
export const describeInBrowser = describe.skipIf(!executablePath);

export const ISOLATED = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

let browser;
afterAll(async () => (await browser)?.close());

/** Serves a folder until the test ends, and returns its URL. */
export async function serve(folder, headers = {}) {
  const server = createServer((request, response) => {
    const path = join(
      folder,
      new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html"),
    );
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return response.writeHead(404).end();
    response.writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "text/plain", ...headers });
    response.end(readFileSync(path));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

/** Runs Vite's dev server on a project until the test ends, and returns its URL. */
export async function serveWithVite(root, headers = {}) {
  const options = { host: "127.0.0.1", port: 0, headers };
  const server = await vite.createServer({ root, cacheDir: ".vite", logLevel: "warn", server: options });
  onTestFinished(() => server.close());
  await server.listen();
  return server.resolvedUrls.local[0];
}

/** A page that lasts as long as the test. An uncaught error in it fails the test. */
export async function newPage(options = {}) {
  browser ??= chromium.launch({ executablePath, args: FLAGS });
  const page = await (await browser).newPage(options);
  const errors = [];
  page.setDefaultTimeout(100_000);
  page.on("pageerror", (error) => errors.push(error));
  onTestFinished(async () => {
    await page.close();
    if (errors.length > 0) throw errors[0];
  });
  return page;
}

export const pageFor = (script, type = "module") =>
  `<!doctype html><title>test</title><script type="${type}" src="${script}"></script>`;

/** Opens a page whose script sets `globalThis.result`, and waits for that promise. */
export async function resultAt(url) {
  const page = await newPage();
  await page.goto(url);
  return page.evaluate("globalThis.result ?? Promise.reject(new Error('the script did not run'))");
}
