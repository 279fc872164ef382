import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import webpack from "webpack";
import { describeInBrowser, ISOLATED, newPage, pageFor, resultAt, serve, serveWithVite } from "./browser.ts";
import {
  attempt,
  bundle,
  folderOf,
  inNode,
  installed,
  root,
  run,
  sampleIn,
  surveyInNode,
  tool,
} from "./consumer.ts";
import { APP, ON_THREADS, PRINT_RESULT, SURVEY } from "./programs.ts";

let unbundled;

beforeAll(async () => {
  unbundled = await inNode(APP + PRINT_RESULT);
  expect(unbundled).toMatchObject({ weights: { length: 41 }, predicted: ["no", "yes"], threads: 2, dot: 12 });
});

const viteProject = () => folderOf({ "index.html": pageFor("./main.js"), "main.js": APP });

/** Runs one file from a folder that holds nothing else and is out of reach of node_modules. */
async function alone(text) {
  const folder = folderOf({ "main.cjs": text + PRINT_RESULT }, root);
  return JSON.parse(await run(process.execPath, ["main.cjs"], folder));
}

async function byWebpack(target) {
  const context = folderOf({ "src/index.js": APP });
  const stats = await new Promise((resolve, reject) => {
    // The program uses nearly all of the package, which is past webpack's hint of 244 KiB. Sizes have their own test.
    const output = { path: join(context, "dist") };
    const config = { context, target, mode: "production", output, performance: false };
    webpack(config, (error, stats) => (error ? reject(error) : resolve(stats)));
  });
  expect(stats.toJson("errors-warnings")).toMatchObject({ errors: [], warnings: [] });
  return readFileSync(join(context, "dist/main.js"), "utf8");
}

async function inPage(text) {
  const folder = folderOf({ "index.html": pageFor("main.js", "text/javascript"), "main.js": text }, root);
  return resultAt(await serve(folder, ISOLATED));
}

test.each([
  ["iife", "browser"],
  ["cjs", "browser"],
  ["cjs", "node"],
])("esbuild's %s file for the %s platform runs alone in Node", async (format, platform) => {
  expect(await alone(bundle(APP, { format, platform, keepNames: true }))).toEqual(unbundled);
});

test("esbuild bundles the package when it is required", async () => {
  const required = APP.replace(/import (\{.*\}) from (".*");/g, "const $1 = require($2);");
  expect(required).toContain('require("sreda")');
  expect(await alone(bundle(required, { format: "iife" }))).toEqual(unbundled);
});

test("webpack's file for Node runs alone", async () => {
  expect(await alone(await byWebpack("node"))).toEqual(unbundled);
});

describeInBrowser("with no bundler", () => {
  test("the page in the docs runs", async () => {
    const files = {
      "index.html": sampleIn("html"),
      "sreda.min.js": readFileSync(installed("dist/sreda.min.js")),
    };
    const page = await newPage();
    await page.goto(await serve(folderOf(files, root)));
    await expect.poll(() => page.title(), { timeout: 60_000 }).toBe("yes");
  });

  test("a page imports the single file from another origin, and gets Node's bits", async () => {
    const { unpkg } = JSON.parse(readFileSync(installed("package.json"), "utf8"));
    const file = folderOf({ "sreda.js": readFileSync(installed(unpkg)) }, root);
    const cdn = await serve(file, { "Access-Control-Allow-Origin": "*" });
    const html = `<!doctype html><title>test</title><script type="module">
      import * as sreda from "${cdn}sreda.js";
      ${SURVEY}
      ${ON_THREADS}
      const { fit } = sreda;
      globalThis.result = Promise.all([survey(sreda), onThreads(generate(9000, 40)).then(({ report }) => report)]);
    </script>`;
    const page = await serve(folderOf({ "index.html": html }, root), ISOLATED);
    expect(await resultAt(page)).toMatchObject([await surveyInNode(), { threads: 2 }]);
  });
});

describeInBrowser("Chromium gives Node's bits, on two threads, through", () => {
  test("esbuild", async () => {
    expect(await inPage(bundle(APP, { format: "iife" }))).toEqual(unbundled);
  });

  test("webpack", async () => {
    expect(await inPage(await byWebpack("web"))).toEqual(unbundled);
  });

  test("vite build", async () => {
    const project = viteProject();
    expect(await attempt(tool("vite"), ["build"], project)).toMatchObject({ status: 0, stderr: "" });
    expect(await resultAt(await serve(join(project, "dist"), ISOLATED))).toEqual(unbundled);
  });

  test("Vite's dev server", async () => {
    expect(await resultAt(await serveWithVite(viteProject(), ISOLATED))).toEqual(unbundled);
  });
});
