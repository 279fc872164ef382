import { kindOf } from "./columns/kinds.ts";
import type { Encoding } from "./encoding.ts";
import type { TableEncoding } from "./table/table-encoding.ts";

/** Unlike a feature's name, this cannot be the same for two columns. */
function identities({ inputs }: TableEncoding): string[] {
  return inputs.flatMap((input) =>
    kindOf(input)
      .featureNames(input)
      .map((name) => `${input.kind} ${input.name.length} ${name}`),
  );
}

/** For a warm start: the index in `to` of each column of `from`, or −1 if it has none. */
export function columnMap(from: Encoding, to: Encoding): Int32Array {
  if (from.table && to.table) {
    const positions = new Map(identities(to.table).map((identity, j) => [identity, j]));
    return Int32Array.from(identities(from.table), (identity) => positions.get(identity) ?? -1);
  }
  // NaN, and so no shift, unless both came from LIBSVM text.
  const shift = Number(from.indexBase) - Number(to.indexBase) || 0;
  return new Int32Array(from.columns).map((_, j) =>
    j + shift >= 0 && j + shift < to.columns ? j + shift : -1,
  );
}
