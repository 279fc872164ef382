// A layer's weights: in full, or rounded to 8 bits as `compact` leaves them.
import { unpack } from "./packed.ts";
import type { Multiplier } from "./products.ts";

/** Plain JSON, and the same in a model as in its saved form. A weight is its entry times its column's step. */
export interface RoundedWeights {
  columns: number;
  /** How many an entry takes, with its sign. */
  bits: number;
  /** The distinct steps. */
  steps: number[];
  /** Packed: each column's place in `steps`, less that of the column before. */
  places: string;
  /** Packed: whole numbers in the order of `weights`. */
  entries: string;
  checksum: number;
}

/** A hidden layer gives tanh(weights·input + intercepts), and the output layer the same without tanh. */
export interface Layer {
  /** Units × inputs, row-major. */
  weights: Float64Array;
  /** One for each unit. */
  intercepts: Float64Array;
  /** In a compact model. `weights` is then built from this when it is first read. */
  rounded?: RoundedWeights;
}

export function hiddenWidths({ hiddenLayers = [] }: { hiddenLayers?: Layer[] }): number[] {
  return hiddenLayers.map(({ intercepts }) => intercepts.length);
}

/** FNV-1a, of all but the checksum itself. */
export function checksumOf({
  columns,
  bits,
  steps,
  places,
  entries,
}: Omit<RoundedWeights, "checksum">): number {
  let hash = 0x811c9dc5;
  for (const text of [`${[columns, bits, steps]}`, places, entries])
    for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}

type Unpacked = Required<Omit<Multiplier, "intercepts">>;

const unpacked = /* @__PURE__ */ new WeakMap<RoundedWeights, Unpacked>();

function unpackWeights(rounded: RoundedWeights, outputs: number): Unpacked {
  let place = 0;
  const entries = unpack<Unpacked["entries"]>(
    rounded.entries,
    outputs * rounded.columns,
    rounded.bits > 8 ? Int32Array : Int8Array,
  );
  const steps = unpack(rounded.places, rounded.columns, Float64Array).map((change) => {
    place += change;
    return rounded.steps[place];
  });
  if (rounded.checksum !== checksumOf(rounded) || steps.includes(NaN))
    throw new Error("its rounded weights have been changed");
  unpacked.set(rounded, { entries, steps });
  return { entries, steps };
}

export function multiplierOf(layer: Layer): Multiplier {
  const { intercepts, rounded } = layer;
  if (!rounded) return { entries: layer.weights, intercepts };
  return { ...(unpacked.get(rounded) ?? unpackWeights(rounded, intercepts.length)), intercepts };
}

/** Gives a rounded layer its `weights`. They are not enumerable, so that a copy or a clone stays small. */
export function addLazyWeights(layer: Layer): void {
  const { entries, steps } = multiplierOf(layer) as Unpacked;
  let weights: Float64Array | undefined;
  Object.defineProperty(layer, "weights", {
    get: () => (weights ??= new Float64Array(entries).map((entry, k) => entry * steps[k % steps.length])),
  });
}
