import { SredaError, show } from "../errors.ts";
import { cellKey, cellNumber, isGap } from "./cells.ts";
import { holdsNumbers, isFreeText, isRowNumber } from "./column-kinds.ts";
import { invalidData } from "./dataset.ts";
import type { Encoding } from "./encoding.ts";
import type { Table } from "./table.ts";
import { type CategoryInput, encodedNames, type NumberInput, type TableEncoding } from "./table-encoding.ts";

interface Context {
  table: Table;
  weights: Float64Array | undefined;
  notes: string[];
}

/** Why a column is left out. */
type Reason = string;
const CONSTANT = "it has only one value";

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The weighted mean of f over the values that are present. */
function average(values: Float64Array, weights: Context["weights"], f: (value: number) => number): number {
  let total = 0;
  let mass = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    const weight = weights ? weights[i] : 1;
    total += weight * f(values[i]);
    mass += weight;
  }
  return total / mass;
}

function learnNumbers(
  name: string,
  cells: unknown[],
  { table, weights, notes }: Context,
): NumberInput | Reason {
  const values = Float64Array.from(cells, cellNumber);
  const present = values.filter((value) => !Number.isNaN(value));
  if (present.length === 0) return "it has no numbers";
  if (present.every((value) => value === present[0])) return CONSTANT;
  const forced = table.roles?.numeric?.includes(name);
  const alone = table.names.filter((other) => other !== table.roles?.label).length === 1;
  if (!forced && !alone && isRowNumber(table, name, values)) {
    return "it looks like an identifier (the option numeric keeps it)";
  }

  const mean = average(values, weights, (value) => value);
  // Deviations are squared as shares of the largest, so that they neither overflow nor vanish.
  const reach = present.reduce((largest, value) => Math.max(largest, Math.abs(value - mean)), 0);
  const square = (value: number) => value * value;
  const scale = reach * Math.sqrt(average(values, weights, (value) => square((value - mean) / reach)));
  if (!(scale > 0 && scale < Infinity)) {
    throw new SredaError("TOO_LARGE", `the numbers of column ${show(name)} are too extreme to standardise`);
  }
  const input: NumberInput = { name, mean: mean + 0, scale };
  if (forced) input.lenient = true;
  if (present.length < values.length) {
    input.optional = true;
    const gaps = counted(values.length - present.length, "missing value");
    notes.push(`Filled ${gaps} of column ${show(name)} with its mean.`);
  }
  return input;
}

function learnCategories(name: string, cells: unknown[], context: Context): CategoryInput | Reason {
  const { table, weights, notes } = context;
  const keys = cells.map(cellKey);
  const categories = [...new Set(keys)].sort();
  const optional = categories[0] === "";
  if (categories.length === 1) return optional ? "it is empty" : CONSTANT;
  if (!table.roles?.categorical?.includes(name)) {
    if (isFreeText(table, keys, categories.length - Number(optional), weights)) {
      return "it looks like free text or an identifier (the option categorical keeps it)";
    }
    if (categories.some((key) => !Number.isNaN(cellNumber(key))) && !cells.every(isGap)) {
      notes.push(`Read column ${show(name)} as categories: it mixes numbers and text.`);
    }
  }
  return optional ? { name, categories, optional } : { name, categories };
}

function learnColumn(name: string, cells: unknown[], context: Context): NumberInput | CategoryInput | Reason {
  const { numeric, categorical } = context.table.roles ?? {};
  if (cells.some((cell) => Object(cell) === cell)) return "it holds objects, not numbers or text";
  const isNumeric =
    numeric?.includes(name) || (!categorical?.includes(name) && holdsNumbers(context.table, name, cells));
  return isNumeric ? learnNumbers(name, cells, context) : learnCategories(name, cells, context);
}

/** Learns each column's encoding from the training rows, and adds to `notes` what it left out or filled. */
export function learnTable(table: Table, weights: Float64Array | undefined, notes: string[]): Encoding {
  const { label, drop } = table.roles ?? {};
  const learnt: TableEncoding = { names: [...table.names], named: table.header !== "none", inputs: [] };
  if (label !== undefined) learnt.label = label;
  const omissions: string[] = [];
  table.names.forEach((name, j) => {
    if (name === label || drop?.includes(name)) return;
    const input = learnColumn(name, table.cells[j], { table, weights, notes });
    if (typeof input === "string") omissions.push(`Left out column ${show(name)}: ${input}.`);
    else learnt.inputs.push(input);
  });
  if (learnt.inputs.length === 0) {
    invalidData(["no column is left to learn from.", ...omissions.slice(0, 10)].join(" "));
  }
  for (const omission of omissions) notes.push(omission);
  return { columns: encodedNames(learnt).length, table: learnt };
}
