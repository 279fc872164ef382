import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import {
  bundle,
  checkout,
  consumer,
  folderOf,
  inNode,
  installed,
  root,
  run,
  tarball,
  tool,
} from "./consumer.ts";
import { GENERATE, ON_THREADS } from "./programs.ts";

const ENTRIES = ["sreda", "sreda/node", "sreda/kernels"];

test("publint finds nothing", async () => {
  expect(await run(tool("publint"), [tarball, "--strict"], root)).toContain("All good");
});

test("the types resolve under every module resolution", async () => {
  expect(await run(tool("attw"), [tarball, "--format", "ascii"], root)).toContain("No problems found");
});

test("require gives the names and the bits that import does", async () => {
  const [imported, required] = await inNode(`
    import { createRequire } from "node:module";
    ${GENERATE}
    async function survey(load) {
      const entries = await Promise.all(${JSON.stringify(ENTRIES)}.map((name) => load(name)));
      const [{ fitSync, parseCsv }] = entries;
      return {
        names: entries.map((entry) => Object.keys(entry).sort()),
        weights: [...fitSync(generate(200, 3), { method: "sreda" }).weights],
        labels: parseCsv("a,b\\n1,x\\n2,y", { label: "b" }).labels,
      };
    }
    console.log(JSON.stringify([await survey((name) => import(name)), await survey(createRequire(import.meta.url))]));
  `);
  expect(imported).toMatchObject({ labels: ["x", "y"], weights: { length: 3 } });
  expect(imported.names[1]).toContain("readDataset");
  expect(required).toEqual(imported);
});

const TYPED = `
  import { fit, type FitOptions, minimaxSync, Model, parseLibsvm, SredaError, simplex } from "sreda";
  import { createVectorKernels } from "sreda/kernels";
  import { readDataset } from "sreda/node";

  const options: FitOptions = { uncertainty: { kind: "cvar", tail: 0.2 }, onProgress: ({ epochs }) => epochs < 9 };
  export const model: Promise<Model> = readDataset("a9a").then((data) => fit(data, options));
  export const width: number = parseLibsvm("1 1:1").features.columns + createVectorKernels(2).length;
  export const code = (error: unknown) => error instanceof SredaError && error.code === "TOO_LARGE";
  export const x: Float64Array = minimaxSync({
    dimX: 1, dimY: 2, size: 3, project: simplex(),
    addGradient(x, y, sample, gradX) { gradX[0] = (x[0] ?? 0) * y.length * sample; },
  }).x;
  // @ts-expect-error: there is no such method
  fit([], { method: "adam" });
  // @ts-expect-error: the weights are no plain array
  export const weights: number[] = Model.fromJSON("").weights;
`;

test.each([
  ["Node without the DOM", { module: "node16", lib: ["es2022"], types: ["node"] }, ["main.mts", "main.cts"]],
  ["a bundler without Node", { module: "preserve", lib: ["es2020", "dom"], types: [] }, ["main.ts"]],
])("the types serve a strict project: %s", async (_, options, files) => {
  const compilerOptions = {
    ...options,
    strict: true,
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
    skipLibCheck: false,
    skipDefaultLibCheck: true,
    noEmit: true,
    typeRoots: [join(checkout, "node_modules/@types")],
  };
  const sources = Object.fromEntries(files.map((name) => [name, TYPED]));
  const project = folderOf({ ...sources, "tsconfig.json": JSON.stringify({ compilerOptions, files }) });
  expect(await run(tool("tsc"), [], project)).toBe("");
});

test("importing touches no WebAssembly and adds no global", async () => {
  const seen = await inNode(`
    import { createRequire } from "node:module";
    const require = createRequire(import.meta.url);
    let touched = 0;
    Object.defineProperty(globalThis, "WebAssembly", { get: () => void touched++ });
    const names = () => [globalThis, Math, Object, Array.prototype].flatMap(Reflect.ownKeys).map(String);
    const before = names();
    for (const name of ${JSON.stringify(ENTRIES)}) await import(name), require(name);
    const added = names().filter((name) => !before.includes(name));
    console.log(JSON.stringify({ touched, added }));
  `);
  expect(seen).toEqual({ touched: 0, added: [] });
});

test.each([
  ["fits arrays", 94_000, true, 'import { fit } from "sreda"; fit(globalThis.data).then(console.log);'],
  [
    "predicts",
    20_500,
    false,
    'import { Model } from "sreda"; Model.fromJSON(globalThis.text).predict([[1]]);',
  ],
])("a bundle that only %s is at most %i bytes gzipped", (_, limit, holdsWasm, source) => {
  const text = bundle(source);
  const holdsBinary = /"[#-~]{10000,}"/.test(text);
  expect([holdsBinary, text.includes("WebAssembly")]).toEqual([holdsWasm, holdsWasm]);
  expect(gzipSync(text).length).toBeLessThanOrEqual(limit);
});

test("the build for pages is ASCII, so it runs under any encoding", () => {
  expect(readFileSync(installed("dist/sreda.min.js"), "utf8").match(/.{0,20}[\u0080-\uffff]/)).toBeNull();
});

test("workers do not keep the process alive, even under a fit that never ends", async () => {
  // With no scheduler to resume it the fit is left hanging, and its worker waiting for the next pass.
  const result = await inNode(`
    import { fit } from "sreda";
    ${GENERATE}
    ${ON_THREADS}
    let workers = 0;
    const data = generate(9000, 40);
    const { threads } = (await onThreads(data)).report;
    await new Promise(setImmediate);
    process.on("worker", () => workers++).on("exit", () => console.log(JSON.stringify({ threads, workers })));
    (await import("node:timers/promises")).scheduler.yield = () => new Promise(() => {});
    fit(data, { threads: 2 });
  `);
  expect(result).toEqual({ threads: 2, workers: 1 });
});

test("the packed README's links lead to packed files", () => {
  const links = readFileSync(installed("README.md"), "utf8").match(/(?<=\]\()(?![a-z]+:)[^\s)#]+/g);
  expect(links).toContain("docs/guides/embedding.md");
  expect(links.filter((link) => !existsSync(installed(link)))).toEqual([]);
});

test("the command line runs from the installed package", async () => {
  const folder = folderOf({ rows: "1 1:2\n-1 1:-1\n1 1:1\n-1 1:-2\n" });
  const sreda = (...args) => run(join(consumer, "node_modules/.bin/sreda"), args, folder);
  await sreda("fit", "rows", "--out", "model.json");
  expect(await sreda("predict", "model.json", "rows")).toBe("1\n-1\n1\n-1\n");
});

test.runIf(existsSync(join(checkout, ".git")))("installing from a git URL builds the package", async () => {
  // To need no network, the copy names no dependency, and npm clones it below a link to those of the checkout.
  const base = folderOf({ "app/package.json": "{}" }, root);
  const [repository, app] = ["repository", "app"].map((name) => join(base, name));
  symlinkSync(join(checkout, "node_modules"), join(base, "node_modules"));
  const tracked = (await run("git", ["ls-files", "-z", "-co", "--exclude-standard"], checkout)).split("\0");
  for (const name of tracked.filter((name) => name && name !== "package-lock.json")) {
    if (existsSync(join(checkout, name))) cpSync(join(checkout, name), join(repository, name));
  }
  const {
    dependencies,
    devDependencies: _,
    ...manifest
  } = JSON.parse(readFileSync(join(checkout, "package.json")));
  const optional = Object.fromEntries(Object.keys(dependencies).map((name) => [name, { optional: true }]));
  const unfetched = { ...manifest, peerDependencies: dependencies, peerDependenciesMeta: optional };
  writeFileSync(join(repository, "package.json"), JSON.stringify(unfetched));
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "."], [...author, "commit", "-m", "Copy"]]) {
    await run("git", args, repository);
  }

  const offline = {
    npm_config_cache: join(base, "cache"),
    npm_config_offline: "true",
    npm_config_audit: "false",
  };
  await run("npm", ["install", `git+${pathToFileURL(repository)}`], app, offline);
  expect(await run(join(app, "node_modules/.bin/sreda"), ["demo"], app)).toContain("robust");
});
