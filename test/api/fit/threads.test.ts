import { afterEach, expect, test, vi } from "vitest";
import { fitSync } from "../../../src/index.ts";
import { Arena } from "../../../src/wasm/arena.ts";
import { solvers } from "../../../src/wasm/binary.generated.ts";
import { Team } from "../../../src/wasm/threads/team.ts";
import { expectError, generate } from "../../support.ts";

const dense = generate({ rows: 9000, columns: 40 });

afterEach(() => vi.unstubAllGlobals());

function pause(milliseconds) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Workers start in their own time, so the fit is held back, longer each try, until one has taken part. */
function fitWithWorkers(data, options) {
  for (let wait = 100; ; wait *= 2) {
    const model = fitSync(data, { ...options, onProgress: ({ epochs }) => pause(epochs === 1 ? wait : 0) });
    if (model.report.threads > 1 || wait > 5000) return model;
  }
}

test.each([
  ["dense rows", dense, {}],
  ["sparse rows under SREDA", generate({ rows: 20_000, columns: 60, density: 0.25 }), { method: "sreda" }],
  ["L1", dense, { regularizer: { kind: "l1", strength: 0.01 } }],
  ["softmax", generate({ rows: 5000, columns: 20, classes: 4 }), {}],
])("any number of threads gives the same bits: %s", (_, data, options) => {
  const one = fitSync(data, options);
  for (const threads of [2, 3]) {
    const { weights, report } = fitWithWorkers(data, { ...options, threads });
    expect(report.threads).toBeGreaterThan(1);
    expect([weights, report.objective]).toEqual([one.weights, one.report.objective]);
  }
});

test("small data runs on one thread, and the report says so", () => {
  const { report } = fitSync(generate(), { threads: 4 });
  expect(report).toMatchObject({ threads: 1, notes: [expect.stringMatching(/1 of 4 threads/)] });
});

test("without shared memory the fit runs on one thread, and the report says so", () => {
  vi.stubGlobal("SharedArrayBuffer", undefined);
  const { report } = fitSync(dense, { threads: 2 });
  expect(report).toMatchObject({
    status: "converged",
    threads: 1,
    notes: [expect.stringMatching(/cross-origin/)],
  });
});

test("a worker that dies in a pass is an error, not a hang", () => {
  const { memory, module } = new Arena(solvers, 0, { shared: true });
  // The caller's own parts only dawdle; the worker runs the real kernel, which traps on this address.
  const team = new Team({ memory, module, exports: { lossPass: () => pause(20) } }, 2);
  const passes = () => {
    for (let round = 0; round < 200; round++) team.run("lossPass", 2 ** 31, 4, 0);
  };
  expectError(passes, "WORKER_FAILED", /worker thread died/);
  expect(team.close()).toBe(false);
});
