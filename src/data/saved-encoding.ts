// Checks the encoding of a saved model, and brings an older one up to date.
import { arrayOf, type Check, count, flag, oneOf, record } from "../checks.ts";
import { isString } from "./columns/kind.ts";
import { type Input, kindOf, kinds } from "./columns/kinds.ts";
import type { Encoding } from "./encoding.ts";
import { encodedWidth } from "./table/table-encoding.ts";

/** Formats 1 and 2 had numbers and categories alone, and did not say which an input was. */
export function withKinds(encoding: Encoding): Encoding {
  const inputs: Partial<Input>[] | undefined = encoding?.table?.inputs;
  if (!Array.isArray(inputs) || inputs.every((input) => input?.kind)) return encoding;
  const named = inputs.map((input) => ({
    ...("categories" in Object(input) ? { kind: "category", typographic: true } : { kind: "number" }),
    ...input,
  }));
  return { ...encoding, table: { ...encoding.table, inputs: named } } as Encoding;
}

const checkInput: Check = (input, name) => {
  oneOf(Object.keys(kinds))((input as Input).kind, `the kind of ${name}`);
  kindOf(input as Input).check(input, name);
};

export const checkEncoding: Check = (saved, name) => {
  const encoding = withKinds(saved as Encoding);
  const table = record(
    { names: arrayOf(isString), named: flag, inputs: arrayOf(checkInput) },
    { label: isString, verbatimLabel: flag, constant: arrayOf(isString) },
  );
  record({ columns: count }, { indexBase: oneOf([0, 1]), table })(encoding, name);
  const { columns, table: learnt } = encoding;
  if (learnt?.inputs.some(({ kind }, j, all) => kind !== "vector" && all[j - 1]?.kind === "vector")) {
    throw new Error("vectors must be the last inputs");
  }
  if (learnt && encodedWidth(learnt) !== columns) {
    throw new Error(`the table's encoding has ${encodedWidth(learnt)} entries, not ${columns}`);
  }
};
