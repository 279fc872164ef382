// Hosts that lack or forbid something.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { describeInBrowser, ISOLATED, pageFor, resultAt, serve } from "./browser.ts";
import { bundle, consumer, folderOf, inNode } from "./consumer.ts";
import { GENERATE, ON_THREADS, PREDICT_THEN_FIT, PRINT_RESULT } from "./programs.ts";

const predicted = ["no", "yes"];
const fitted = { predicted, status: "converged" };
const refused = (message) => ({
  predicted,
  code: "WASM_UNAVAILABLE",
  message: expect.stringMatching(message),
});

describe("a host that forbids compiling from bytes", () => {
  const wasm = readFileSync(createRequire(join(consumer, "main.js")).resolve("sreda/sreda.wasm"));

  /** A bare realm, as edge runtimes give: no Node, no eval, no messages. */
  async function onEdge(globals = {}) {
    const host = { TextDecoder, TextEncoder, atob, performance, setTimeout, ...globals };
    const options = { contextCodeGeneration: { strings: false, wasm: false } };
    runInNewContext(bundle(PREDICT_THEN_FIT, { format: "iife" }), host, options);
    return host.result;
  }

  test("imports and predicts, and fitting names the way out", async () => {
    expect(await onEdge()).toEqual(refused(/forbids compiling.*setWasmModule/));
  });

  test("fits with the exported file, compiled by the host", async () => {
    expect(await onEdge({ precompiled: new WebAssembly.Module(wasm) })).toEqual(fitted);
  });

  test("fits where Node's timers are stubs that throw", async () => {
    const setImmediate = () => expect.unreachable();
    expect(await onEdge({ precompiled: new WebAssembly.Module(wasm), setImmediate })).toEqual(fitted);
  });

  test("refuses bytes, and the module of another version", async () => {
    await expect(onEdge({ precompiled: wasm })).rejects.toThrow(/takes a WebAssembly.Module, not an object/);
    const other = Buffer.concat([wasm.subarray(0, -1), Buffer.from("-")]);
    await expect(onEdge({ precompiled: new WebAssembly.Module(other) })).rejects.toThrow(/this version's/);
  });
});

test("with no WebAssembly a saved model predicts, and fitting says what is missing", async () => {
  expect(await inNode(PREDICT_THEN_FIT + PRINT_RESULT, ["--jitless"])).toEqual(
    refused(/needs WebAssembly, /),
  );
});

// V8 turns SIMD off on a processor without SSE4.1.
test.runIf(process.arch === "x64")("with no SIMD a saved model predicts, and fitting says so", async () => {
  expect(await inNode(PREDICT_THEN_FIT + PRINT_RESULT, ["--no-enable-sse4-1"])).toEqual(refused(/SIMD/));
});

describeInBrowser("a Content-Security-Policy", () => {
  async function under(policy, source) {
    const folder = folderOf({ "index.html": pageFor("main.js"), "main.js": bundle(source) });
    return resultAt(await serve(folder, { ...ISOLATED, "Content-Security-Policy": policy }));
  }

  const WASM_ALLOWED = "script-src 'self' 'wasm-unsafe-eval'";
  const THREADED = `
    import { fit } from "sreda";
    ${GENERATE}
    ${ON_THREADS}
    globalThis.result = onThreads(generate(9000, 40)).then(({ report }) => report);`;

  test("with 'wasm-unsafe-eval' lets a fit run", async () => {
    expect(await under(WASM_ALLOWED, PREDICT_THEN_FIT)).toEqual(fitted);
  });

  test("without it lets a saved model predict, and fitting names it", async () => {
    expect(await under("script-src 'self'", PREDICT_THEN_FIT)).toEqual(refused(/'wasm-unsafe-eval'/));
  });

  test("that forbids the workers leaves one thread, with a note", async () => {
    const notes = [expect.stringMatching(/1 of 2 threads: the host refused a worker/)];
    expect(await under(WASM_ALLOWED, THREADED)).toMatchObject({ status: "converged", threads: 1, notes });
  });

  test("with worker-src blob: lets them run", async () => {
    expect(await under(`${WASM_ALLOWED}; worker-src blob:`, THREADED)).toMatchObject({
      threads: 2,
      notes: [],
    });
  });
});
