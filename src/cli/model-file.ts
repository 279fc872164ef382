// What `sreda fit` does to a model between the fit and the file.
import type { Dataset } from "../data/dataset.ts";
import { calibrate } from "../model/calibrate.ts";
import { compact } from "../model/compact.ts";
import type { Model } from "../model/model.ts";
import { switchFlag, toText, type Values, valueFlag } from "./command.ts";
import { replaceFile } from "./output-file.ts";

/** From here on a model is worth compacting. */
const LARGE_BYTES = 1e6;

export const modelFileFlags = {
  out: { ...valueFlag("MODEL", toText, "save the model as JSON"), short: "o" },
  compact: switchFlag("round the weights to 8 bits, for a far smaller file"),
  calibrate: switchFlag("scale the probabilities to fit the rows of --holdout"),
};

export interface Delivery {
  /** As it was saved. */
  model: Model;
  /** The size of the file. */
  bytes?: number;
  notes: string[];
}

/** Undefined where the JSON would be longer than a string can be, which is some 25 million weights. */
function asJson(model: Model): string | undefined {
  try {
    return `${JSON.stringify(model)}\n`;
  } catch (error) {
    if (!(error instanceof RangeError) || model.rounded) throw error;
  }
}

export function deliver(fitted: Model, flags: Values<typeof modelFileFlags>, heldOut?: Dataset): Delivery {
  const rounded = flags.compact ? compact(fitted) : fitted;
  const model = flags.calibrate && heldOut ? calibrate(rounded, heldOut) : rounded;
  if (!flags.out) return { model, notes: [] };
  const text = asJson(model);
  if (text === undefined) {
    const notes = ["The model has too many weights to save in full, so it is saved as with --compact."];
    return { ...deliver(fitted, { ...flags, compact: true }, heldOut), notes };
  }
  replaceFile(flags.out, text);
  const bytes = Buffer.byteLength(text);
  const isLarge = bytes > LARGE_BYTES && !flags.compact;
  return { model, bytes, notes: isLarge ? ["The model is large; --compact makes it far smaller."] : [] };
}
