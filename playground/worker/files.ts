// The visitor's file, which stays in the worker between fits.
import {
  type Dataset,
  type FitOptions,
  type FitReport,
  fit,
  type Metrics,
  type Progress,
  parseCsv,
  parseLibsvm,
} from "sreda";
import { seeded } from "./random.ts";

const HELD_OUT_SHARE = 0.2;
const SNIFFED_BYTES = 65536;
const PROGRESS_MILLISECONDS = 30;

export interface Opened {
  rows: number;
  columns: number;
  /** Absent for LIBSVM, which has its label at the start of each line. */
  names?: string[];
}

export interface Fitted {
  report: FitReport;
  /** On the rows held out, or else on the training rows. */
  metrics: Metrics;
  json: string;
}

let current: { data: Dataset; rows: number } | undefined;
let stopping = false;

async function unpacked(file: File): Promise<Uint8Array> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const stream = file.stream().pipeThrough(new DecompressionStream("gzip"));
  const whole = await new Response(stream).arrayBuffer().catch(() => {
    throw new Error("the gzip file is damaged or cut off");
  });
  return new Uint8Array(whole);
}

/** Some line starts with a label and an index:value pair. The zeros are those of UTF-16. */
function isLibsvm(name: string, bytes: Uint8Array): boolean {
  const head = new TextDecoder().decode(bytes.subarray(0, SNIFFED_BYTES).filter((byte) => byte !== 0));
  return !/\.[ct]sv(\.gz)?$/i.test(name) && /^[ \t]*[+-]?[\d.e+-]+[ \t]+(qid|\d+):/m.test(head);
}

export async function openFile(file: File): Promise<Opened> {
  current = undefined;
  const bytes = await unpacked(file);
  if (isLibsvm(file.name, bytes)) {
    const data = parseLibsvm(bytes);
    const { rows, columns } = data.features;
    current = { data, rows };
    return { rows, columns };
  }
  const data = parseCsv(bytes);
  const { rows, names } = data.features;
  current = { data, rows };
  return { rows, columns: names.length, names };
}

/** A weight of 0 equals no row, so a split needs no copy of the data. */
function split(data: Dataset, rows: number): [training: Dataset, heldOut: Dataset] {
  const { uniform } = seeded("split");
  const weights = Float64Array.from({ length: rows }, () => Number(uniform() >= HELD_OUT_SHARE));
  return [
    { ...data, weights },
    { ...data, weights: weights.map((weight) => 1 - weight) },
  ];
}

/** `onProgress` gets the measurements in batches, so that a fast run cannot flood the page. */
export async function fitFile(
  options: FitOptions,
  holdOut: boolean,
  onProgress: (batch: Progress[]) => void,
): Promise<Fitted> {
  if (!current) throw new Error("no file is open");
  const { data, rows } = current;
  const [training, test] = holdOut ? split(data, rows) : [data, data];
  const unsent: Progress[] = [];
  let sentAt = -Infinity;
  stopping = false;
  const model = await fit(training, {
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
  return { report: model.report, metrics: model.evaluate(test), json: JSON.stringify(model) };
}

/** The fit under way ends at its next measurement, with its best model so far. */
export function stopFitting(): void {
  stopping = true;
}
