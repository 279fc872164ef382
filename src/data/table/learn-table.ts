import { SredaError, show } from "../../errors.ts";
import { invalidData } from "../dataset.ts";
import type { Encoding } from "../encoding.ts";
import { cellNumber, keyReader } from "./cells.ts";
import { areDates, areQuantities, holdsNumbers, isFreeText, isRowNumber } from "./column-kinds.ts";
import type { Table } from "./table.ts";
import { type CategoryInput, encodedNames, type NumberInput, type TableEncoding } from "./table-encoding.ts";

interface Context {
  table: Table;
  weights: Float64Array | undefined;
  notes: string[];
  /** There is one column to learn from, so it is no identifier. */
  alone: boolean;
}

type Input = NumberInput | CategoryInput;

/** Why a column is left out. */
type Reason = string;
const CONSTANT = "it has only one value";
/** Bounds the encoded width. It is the limit of classes too. */
const MAX_CATEGORIES = 1000;

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The weighted mean of f over the values that are present. */
function average(values: Float64Array, weights: Context["weights"], f: (value: number) => number): number {
  let total = 0;
  let totalWeight = 0;
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    const weight = weights ? weights[i] : 1;
    total += weight * f(values[i]);
    totalWeight += weight;
  }
  return total / totalWeight;
}

function learnNumbers(name: string, cells: unknown[], context: Context): Input | Reason {
  const { table, weights, notes } = context;
  const values = new Float64Array(cells.length).map((_, i) => cellNumber(cells[i]));
  const present = values.filter((value) => !Number.isNaN(value));
  const forced = table.roles?.numeric?.includes(name);
  if (present.length === 0) return "it has no numbers";
  if (present.every((value) => value === present[0])) {
    // A tick box, 1 or empty, would lose its meaning if it were filled in.
    return forced || present.length === values.length ? CONSTANT : learnCategories(name, cells, context);
  }
  if (!forced && !context.alone && isRowNumber(table, name, values)) {
    return "it looks like an identifier (the option numeric keeps it)";
  }

  const mean = average(values, weights, (value) => value);
  // Deviations are squared as shares of the largest, so that they neither overflow nor vanish.
  const largestDeviation = present.reduce((largest, value) => Math.max(largest, Math.abs(value - mean)), 0);
  const square = (value: number) => value * value;
  const scale =
    largestDeviation *
    Math.sqrt(average(values, weights, (value) => square((value - mean) / largestDeviation)));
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

/** Each key's total weight, and the weight of the rows that have a value, each counting at least once. */
function tally(keys: string[], weights: Context["weights"]): [Map<string, number>, number] {
  const totals = new Map<string, number>();
  let totalWeight = 0;
  keys.forEach((key, i) => {
    const weight = weights ? weights[i] : 1;
    totals.set(key, (totals.get(key) ?? 0) + weight);
    if (key) totalWeight += Math.max(1, weight);
  });
  return [totals, totalWeight];
}

function learnCategories(name: string, cells: unknown[], context: Context): CategoryInput | Reason {
  const { table, weights, notes } = context;
  const keys = cells.map(keyReader());
  const [totals, totalWeight] = tally(keys, weights);
  const optional = totals.has("");
  if (totals.size === 1) return optional ? "it is empty" : CONSTANT;
  let categories = [...totals.keys()];

  if (!table.roles?.categorical?.includes(name)) {
    const filled = categories.filter(Boolean);
    const quantities =
      areQuantities(filled) && `values such as ${show(cells[keys.indexOf(filled[0])])} are not plain numbers`;
    if (areDates(filled)) return "it holds dates (the option categorical keeps it)";
    if (isFreeText(table, keys, filled.length, totalWeight)) {
      return quantities || "it looks like free text or an identifier (the option categorical keeps it)";
    }
    const mixed = filled.length > 1 && filled.some((key) => !Number.isNaN(cellNumber(key)));
    if (quantities || mixed) {
      notes.push(`Read column ${show(name)} as categories: ${quantities || "it mixes numbers and text"}.`);
    }
    if (totals.size > MAX_CATEGORIES) {
      const total = (key: string) => totals.get(key) as number;
      categories = categories
        .sort()
        .sort((a, b) => total(b) - total(a))
        .slice(0, MAX_CATEGORIES);
      notes.push(
        `Kept the ${MAX_CATEGORIES} most frequent of the ${totals.size} categories of column ${show(name)} ` +
          "(the option categorical keeps all).",
      );
    }
  }
  categories.sort();
  if (categories[0] === "") {
    const gaps = counted(keys.filter((key) => !key).length, "missing value");
    notes.push(`Gave ${gaps} of column ${show(name)} a separate category.`);
  }
  return optional ? { name, categories, optional } : { name, categories };
}

function learnColumn(name: string, cells: unknown[], context: Context): Input | Reason {
  const { numeric, categorical } = context.table.roles ?? {};
  if (cells.some((cell) => cell && typeof cell === "object")) return "it holds objects, not numbers or text";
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
  const isFeature = (name: string) => name !== label && !drop?.includes(name);
  const context = { table, weights, notes, alone: table.names.filter(isFeature).length === 1 };
  table.names.forEach((name, j) => {
    if (!isFeature(name)) return;
    const input = learnColumn(name, table.cells[j], context);
    if (typeof input === "string") omissions.push(`Left out column ${show(name)}: ${input}.`);
    else learnt.inputs.push(input);
  });
  if (learnt.inputs.length === 0) {
    invalidData(["no column is left to learn from.", ...omissions.slice(0, 10)].join(" "));
  }
  for (const omission of omissions) notes.push(omission);
  return { columns: encodedNames(learnt).length, table: learnt };
}
