// Jest's are in real-hosts.test.ts.
import { expect, onTestFinished, test, vi } from "vitest";
import { fit } from "../../src/index.ts";
import { inNode } from "./consumer.ts";

const DATA = { features: [[0], [1], [2]], labels: [0, 1, 1] };

test("a fit ends under Vitest's fake timers, and leaves none behind", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  expect((await fit(DATA)).report.status).toBe("converged");
  expect(vi.getTimerCount()).toBe(0);
});

test("a fit ends under those of node:test, enabled before the import", async () => {
  const status = await inNode(`
    import { mock } from "node:test";
    mock.timers.enable();
    const { fit } = await import("sreda");
    console.log(JSON.stringify((await fit(${JSON.stringify(DATA)})).report.status));`);
  expect(status).toBe("converged");
});
