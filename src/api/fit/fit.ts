import type { Data, Label } from "../../data/dataset.ts";
import type { Model } from "../../model/model.ts";
import { complete, completeSync, type Fitting } from "./complete.ts";
import { trainAtSafeRobustness } from "./default-robustness.ts";
import { checkFitOptions, type FitOptions } from "./options.ts";
import type { Classifying, Given, LabelIn, LabelledData, Regressing } from "./signatures.ts";
import { train } from "./train.ts";
import { noteOverRegularisation } from "./unit-rows.ts";
import { checkWarmStart } from "./warm-start.ts";
import { prepareWeighted } from "./weighting.ts";

export function* fitting(given: Data, options: FitOptions): Fitting<Model> {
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
  return completeSync(fitting(data, options as FitOptions));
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
export function fit(data: Data, options: Given<FitOptions> = {}): Promise<Model> {
  return complete(fitting(data, options as FitOptions));
}
