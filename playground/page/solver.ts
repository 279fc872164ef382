import { type Remote, wrap } from "comlink";
import type { Api } from "../worker/main.ts";

/** A worker that starts on first use. Each panel has its own, so that a long fit holds up no other. */
export function lazySolver(errorBox: HTMLElement): () => Remote<Api> {
  let solver: Remote<Api> | undefined;
  return () => {
    if (solver) return solver;
    const worker = new Worker(new URL("../worker/main.ts", import.meta.url), { type: "module" });
    worker.onerror = ({ message = "it could not be loaded" }) => {
      errorBox.textContent = `The worker failed: ${message}. Reload the page.`;
    };
    solver = wrap<Api>(worker);
    return solver;
  };
}
