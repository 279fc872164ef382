import type { Data, Label } from "../../data/dataset.ts";
import type { Model } from "../../model/model.ts";
import { drive, driveSync } from "../../solvers/driver/drive.ts";
import { trainAtSafeRobustness } from "./default-robustness.ts";
import { checkFitOptions, type FitOptions } from "./options.ts";
import type { Classifying, Given, LabelIn, LabelledData, Regressing } from "./signatures.ts";
import { type Fitting, train } from "./train.ts";
import { noteOverRegularisation } from "./unit-rows.ts";
import { checkWarmStart } from "./warm-start.ts";
import { prepareWeighted } from "./weighting.ts";

/** Chromium allows about 120 live Wasm memories, so past this many fits the next does not wait its turn. */
const MAX_UNDER_WAY = 64;

let underWay = 0;

function* fitting(given: Data, options: FitOptions): Fitting<Model> {
  const startedAt = performance.now();
  checkFitOptions(options);
  const { warmStart, signal, robustness } = options;
  if (signal?.aborted) throw signal.reason;
  const data = prepareWeighted(given, options);
  if (warmStart) checkWarmStart(warmStart, data, options.hidden);
  const model =
    robustness === undefined && data.classes.length === 0
      ? yield* trainAtSafeRobustness(data, options, startedAt)
      : (yield* train(data, options, startedAt)).model;
  if (options.regularizer?.strength === undefined) noteOverRegularisation(model, data);
  return model;
}

/** Fits a robust model, and blocks until it is done. */
export function fitSync(data: Data, options: Given<FitOptions> & Regressing): Model<number>;
export function fitSync<L extends Label>(
  data: LabelledData<L>,
  options?: Given<FitOptions> & Classifying,
): Model<L>;
export function fitSync<Row, Key extends keyof Row & string>(
  data: Iterable<Row>,
  options: Given<FitOptions> & Classifying<Key>,
): Model<LabelIn<Row[Key]>>;
export function fitSync(data: Data, options?: Given<FitOptions>): Model;
export function fitSync(data: Data, options: Given<FitOptions> = {}): Model {
  const runs = fitting(data, options as FitOptions);
  let next = runs.next();
  while (!next.done) {
    try {
      driveSync(next.value);
    } catch (error) {
      // Thrown inside the fit, so that it gives up its memory and threads.
      runs.throw(error);
    }
    next = runs.next();
  }
  return next.value;
}

/** `fitSync`, yielding to the event loop as it goes. It gives the same bits. */
export function fit(data: Data, options: Given<FitOptions> & Regressing): Promise<Model<number>>;
export function fit<L extends Label>(
  data: LabelledData<L>,
  options?: Given<FitOptions> & Classifying,
): Promise<Model<L>>;
export function fit<Row, Key extends keyof Row & string>(
  data: Iterable<Row>,
  options: Given<FitOptions> & Classifying<Key>,
): Promise<Model<LabelIn<Row[Key]>>>;
export function fit(data: Data, options?: Given<FitOptions>): Promise<Model>;
export async function fit(data: Data, options: Given<FitOptions> = {}): Promise<Model> {
  if (underWay >= MAX_UNDER_WAY) return fitSync(data, options);
  const runs = fitting(data, options as FitOptions);
  underWay++;
  try {
    let next = runs.next();
    while (!next.done) {
      await drive(next.value).catch((error) => runs.throw(error));
      next = runs.next();
    }
    return next.value;
  } finally {
    underWay--;
  }
}
