import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { dataPath } from "../real-data.ts";
import { describeInBrowser, ISOLATED, pageFor, resultAt, serve } from "./browser.ts";
import { bundle, folderOf, inNode } from "./consumer.ts";
import { GENERATE, MIXED, ON_THREADS, PRINT_RESULT } from "./programs.ts";

const hasData = Boolean(process.env.SREDA_DATA);

/** A module that sets `globalThis.result` to what `body` returns. */
const program = (body) => `
  import { fit, fitSync, minimax, parseLibsvm, simplex } from "sreda";
  ${GENERATE}
  ${ON_THREADS}
  globalThis.result = (async () => { ${body} })();`;

async function inPage(body, { headers = {}, files = {} } = {}) {
  const folder = folderOf({ "index.html": pageFor("main.js"), "main.js": bundle(program(body)), ...files });
  return resultAt(await serve(folder, headers));
}

function inWorker(body, headers) {
  const worker = bundle(`${program(body)}\nglobalThis.result.then(postMessage, reportError);`);
  const main = `return new Promise((resolve, reject) => Object.assign(new Worker("worker.js", { type: "module" }), {
    onmessage: ({ data }) => resolve(data),
    onerror: ({ message }) => reject(new Error(message)),
  }));`;
  return inPage(main, { headers, files: { "worker.js": worker } });
}

const inProcess = (body) => inNode(program(body) + PRINT_RESULT);

describeInBrowser("in Chromium", () => {
  test("seeded runs give the same bits as in Node", async () => {
    const body = `
      const results = [];
      for (const [classes, options] of [
        [2, {}],
        [2, { method: "sreda" }],
        [2, { method: "sreda", maximizer: "recursive", regularizer: { kind: "nonconvex" } }],
        [2, { regularizer: { kind: "nonconvex" } }],
        [2, { method: "sgda" }],
        [2, { method: "minimax-ppa" }],
        [2, { loss: "auc" }],
        [2, { loss: "squared", uncertainty: { kind: "cvar" } }],
        [2, { method: "sreda", uncertainty: { kind: "kl" } }],
        [4, { uncertainty: { kind: "kl" }, classWeights: "balanced" }],
      ]) {
        const { weights, report } = await fit(generate(700, 9, classes), { seed: 5, maxEpochs: 60, ...options });
        results.push([report.objective, report.epochs, ...weights]);
      }
      const { x, y } = await minimax({
        dimX: 1, dimY: 2, project: simplex(), sample: (random) => random(),
        addGradient(x, y, noise, gradX, gradY) {
          gradX[0] += x[0] + y[0] - 2 * y[1] + noise;
          gradY[0] += x[0] - y[0];
          gradY[1] -= 2 * x[0] + y[1];
        },
      }, { seed: 5, maxEvaluations: 50000 });
      return [...results, [...x, ...y]];`;
    const expected = await inProcess(body);
    expect(expected.flat().every(Number.isFinite)).toBe(true);
    expect(await inPage(body)).toEqual(expected);
  });

  test.each([
    ["one after another", "for (let i = 0; i < 1000; i++) models.push(await fit(mixed(i)));"],
    ["in one synchronous loop", "for (let i = 0; i < 1000; i++) models.push(fitSync(mixed(i)));"],
    [
      "all at once",
      "models.push(...await Promise.all(Array.from({ length: 1000 }, (_, i) => fit(mixed(i)))));",
    ],
    [
      "each from parsed text",
      `for (let i = 0; i < 1000; i++) models.push(fitSync(parseLibsvm("1 1:" + (i % 3) + "\\n-1 1:-1")));`,
    ],
  ])("1,000 fits run in one page with every model kept: %s", async (_, loop) => {
    const weights = await inPage(`
      ${MIXED}
      const models = [];
      ${loop}
      return models.map(({ weights }) => weights.join());`);
    expect([weights.length, new Set(weights).size]).toEqual([1000, 3]);
  });

  test(`a page paints and runs timers during a fit of ${hasData ? "a9a" : "generated data"}, and can abort it`, async () => {
    const load = hasData ? 'parseLibsvm(await (await fetch("a9a")).arrayBuffer())' : "generate(30000, 14)";
    // The fit cannot converge, so only a page that goes on painting can end it in any way but "budget".
    const body = `
      const data = ${load};
      const controller = new AbortController();
      let [frames, ticks, measurements] = [0, 0, 0];
      const options = { method: "sgda", tolerance: 0, signal: controller.signal, onProgress: () => measurements++ };
      const fitting = fit(data, options);
      setInterval(() => ticks++, 5);
      requestAnimationFrame(function paint() {
        if (++frames >= 20 && ticks >= 20 && measurements >= 3) controller.abort("enough frames");
        else requestAnimationFrame(paint);
      });
      return fitting.then(({ report }) => report.status, (reason) => reason);`;
    const files = hasData ? { a9a: readFileSync(dataPath("a9a")) } : {};
    expect(await inPage(body, { files })).toBe("enough frames");
  });

  const THREADED = `
    const { weights, report: { threads, notes } } = await onThreads(generate(9000, 40));
    return { weights: [...weights], threads, notes };`;
  const onOneThread = () => inProcess("return [...fitSync(generate(9000, 40)).weights];");

  test.each([
    ["a page", (body, headers) => inPage(body, { headers })],
    ["a module worker", inWorker],
  ])("%s fits on two threads if cross-origin isolated, and else on one with a note", async (_, host) => {
    const weights = await onOneThread();
    expect(await host(THREADED, ISOLATED)).toEqual({ weights, threads: 2, notes: [] });
    const notes = [expect.stringMatching(/1 of 2 threads.*cross-origin-isolated/)];
    expect(await host(THREADED, {})).toEqual({ weights, threads: 1, notes });
  });

  test("a blocking fit never lets a worker start, and runs on one thread with a note", async () => {
    const report = await inPage("return fitSync(generate(9000, 40), { threads: 2 }).report;", {
      headers: ISOLATED,
    });
    expect(report).toMatchObject({
      status: "converged",
      threads: 1,
      notes: [expect.stringMatching(/1 of 2/)],
    });
  });

  test("200 threaded fits in a row run in one page", async () => {
    const body = `
      const data = generate(9000, 20);
      const statuses = new Set();
      for (let i = 0; i < 200; i++) statuses.add((await fit(data, { threads: 2 })).report.status);
      return [...statuses];`;
    expect(await inPage(body, { headers: ISOLATED })).toEqual(["converged"]);
  });
});
