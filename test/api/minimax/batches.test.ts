import { describe, expect, test } from "vitest";
import { checkGradient, minimax, minimaxStepper, minimaxSync } from "../../../src/index.ts";
import { expectClose, expectError } from "../../support.ts";
import { answers, batched, bits, expectation, finiteSum } from "./problems.ts";

const sum = finiteSum(answers.ball, { size: 2500 });
const stream = expectation(answers.ball);

/** The batch is served after a turn of the event loop's microtasks, and reads its arguments only then. */
function later(problem) {
  const { addBatchGradient, ...rest } = batched(problem);
  return {
    ...rest,
    addBatchGradient: (...given) => Promise.resolve().then(() => addBatchGradient(...given)),
  };
}

describe.each([
  ["a finite sum", sum, 1e-3],
  ["an expectation", stream, 0.02],
])("%s by batches", (_, problem, tolerance) => {
  test.each(["auto", "sreda", "extragradient", "sgda"])(
    "gives %s the same bits, sync or async",
    async (method) => {
      const expected = bits(minimaxSync(problem, { method, tolerance }));
      expect(expected[3]).toBe("converged");
      expect(bits(minimaxSync(batched(problem), { method, tolerance }))).toEqual(expected);
      expect(bits(await minimax(later(problem), { method, tolerance }))).toEqual(expected);
    },
  );

  test("comes in few sizes, and each sample counts as an evaluation", () => {
    const sizes = [];
    const { report } = minimaxSync(batched(problem, sizes), { tolerance: tolerance / 20 });
    expect(report.status).toBe("converged");
    expect(new Set(sizes).size).toBeLessThanOrEqual(7);
    expect(Math.max(...sizes)).toBeLessThanOrEqual(1024);
    expect(sizes.reduce((total, size) => total + size)).toBe(report.evaluations);
  });
});

test("a small batch that the user chose arrives whole", () => {
  const sizes = [];
  const schedule = { stepX: 0.1, stepY: 0.1, smallBatch: 50, iterations: 5, backoff: false, output: "last" };
  minimaxSync(batched(finiteSum(answers.ball, { size: 200 }), sizes), { method: "sgda", schedule });
  expect(sizes.filter((size) => size === 50)).toHaveLength(5);
});

test("gradients in single precision reach the default tolerance", () => {
  const exact = batched(finiteSum(answers["concave in x"]));
  const addBatchGradient = (x, y, samples, gradX, gradY) => {
    const sums = [new Float32Array(1), new Float32Array(1)];
    exact.addBatchGradient(Float32Array.from(x), Float32Array.from(y), samples, ...sums);
    gradX[0] += sums[0][0];
    gradY[0] += sums[1][0];
  };
  const { x, report } = minimaxSync({ ...exact, addBatchGradient });
  expect(report.status).toBe("converged");
  expectClose(x, [0.5], 1e-4);
});

describe("an abort is heard", () => {
  test.each([
    ["addGradient", (problem) => problem],
    ["addBatchGradient", batched],
  ])("inside one pass of %s, from a timer", async (_, wrap) => {
    const controller = new AbortController();
    let calls = 0;
    const addGradient = () => {
      if (++calls === 100) setTimeout(() => controller.abort("enough"));
    };
    const size = 2 ** 32;
    const run = minimax(wrap({ dimX: 1, dimY: 1, size, addGradient }), { signal: controller.signal });
    await expect(run).rejects.toBe("enough");
    expect(calls).toBeLessThan(size / 2);
  });

  test("while a batch never settles", async () => {
    const controller = new AbortController();
    const addBatchGradient = () => new Promise(() => setTimeout(() => controller.abort("enough")));
    const run = minimax({ dimX: 1, dimY: 1, size: 1, addBatchGradient }, { signal: controller.signal });
    await expect(run).rejects.toBe("enough");
  });
});

describe("a faulty batch oracle", () => {
  test("that rejects is named, with the user's error as the cause", async () => {
    const cause = new Error("device lost");
    const failing = { ...batched(sum), addBatchGradient: () => Promise.reject(cause) };
    const message = expect.stringMatching(/addBatchGradient threw at iteration 0: device lost/);
    await expect(minimax(failing)).rejects.toMatchObject({ code: "ORACLE_FAILED", cause, message });
  });

  test("that is async is refused by the calls that cannot wait", () => {
    const problem = { ...later(sum), value: () => 0 };
    for (const call of [minimaxSync, checkGradient, (given) => minimaxStepper(given).step()]) {
      expectError(() => call(problem), "ORACLE_FAILED", /only minimax can wait/);
    }
  });

  test("is told when its samples share one buffer", () => {
    const buffer = [];
    const sample = (random) => Object.assign(buffer, stream.sample(random));
    expectError(() => minimaxSync(batched({ ...stream, sample })), "ORACLE_FAILED", /a new sample each time/);
  });

  test("is told when it overwrites or returns its gradient", async () => {
    const withOracle = (addBatchGradient) => minimax({ ...batched(sum), addBatchGradient });
    await expect(withOracle(async (_x, _y, _s, gradX) => gradX.fill(1))).rejects.toThrow(/overwrote/);
    await expect(withOracle(async () => [1, 1])).rejects.toThrow(/what it returns is ignored/);
  });
});
