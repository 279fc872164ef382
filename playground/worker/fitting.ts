// A fit that reports to the page, and that the page can stop.
import { type Dataset, type FitOptions, fit, type Model, type Progress } from "sreda";

const PROGRESS_MILLISECONDS = 30;

let stopping = false;

/** `onProgress` gets the measurements in batches, so that a fast run cannot flood the page. */
export function watchedFit(
  data: Dataset,
  options: FitOptions,
  onProgress: (batch: Progress[]) => void,
): Promise<Model> {
  const unsent: Progress[] = [];
  let sentAt = -Infinity;
  return fit(data, {
    ...options,
    onProgress(progress) {
      unsent.push(progress);
      if (performance.now() - sentAt >= PROGRESS_MILLISECONDS) {
        onProgress(unsent.splice(0));
        sentAt = performance.now();
      }
      return !stopping;
    },
  });
}

/** While this is set, a fit ends at its next measurement, with its best model so far. */
export function setStopping(value: boolean): void {
  stopping = value;
}
