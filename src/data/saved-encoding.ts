// Checks the encoding of a saved model.
import { arrayOf, type Check, count, expecting, flag, isObject, oneOf, positive, record } from "../checks.ts";
import type { Encoding } from "./encoding.ts";
import { encodedWidth } from "./table/table-encoding.ts";

export const checkEncoding: Check = (encoding, name) => {
  const finite = expecting("a finite number", Number.isFinite);
  const text = expecting("a string", (value) => typeof value === "string");
  const categories = record({ name: text, categories: arrayOf(text) }, { optional: flag, verbatim: flag });
  const numbers = record(
    { name: text, mean: finite, scale: positive },
    { optional: flag, lenient: flag, dates: oneOf(["day-first", "month-first", "unknown"]) },
  );
  const input: Check = (value, part) =>
    (isObject(value) && "categories" in value ? categories : numbers)(value, part);
  const table = record(
    { names: arrayOf(text), named: flag, inputs: arrayOf(input) },
    { label: text, verbatimLabel: flag, constant: arrayOf(text) },
  );
  record({ columns: count }, { indexBase: oneOf([0, 1]), table })(encoding, name);
  const { columns, table: learnt } = encoding as Encoding;
  if (learnt && encodedWidth(learnt) !== columns) {
    throw new Error(`the table's encoding has ${encodedWidth(learnt)} entries, not ${columns}`);
  }
};
