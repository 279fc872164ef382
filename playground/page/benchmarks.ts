import { addRecord, byId, clearRecords, showingErrors } from "./dom.ts";
import { duration, scientific } from "./format.ts";
import { lazySolver } from "./solver.ts";

export function startBenchmarks(): void {
  const button = byId("measure");
  const errorBox = byId("speed-error");
  const status = byId("speed-status");
  const table = byId<HTMLTableElement>("timings");
  const solver = lazySolver(errorBox);

  async function measure(): Promise<void> {
    const names = await solver().benchmarkNames();
    clearRecords(table);
    for (const [i, name] of names.entries()) {
      status.textContent = `Timing ${i + 1} of ${names.length}…`;
      const { kernelSeconds, plainSeconds, difference } = await solver().runBenchmark(name);
      addRecord(table, {
        work: name,
        "speed-up": `${(plainSeconds / kernelSeconds).toFixed(1)}×`,
        sreda: duration(kernelSeconds),
        JavaScript: duration(plainSeconds),
        "answers differ": scientific(difference, 0),
      });
    }
  }

  // Marked rather than disabled, so that it keeps the keyboard's focus.
  button.onclick = async () => {
    if (button.ariaDisabled === "true") return;
    button.ariaDisabled = "true";
    await showingErrors(errorBox, measure);
    status.textContent = "";
    button.ariaDisabled = "false";
  };
}
