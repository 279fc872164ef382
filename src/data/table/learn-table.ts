// Learns a table's encoding from the training rows, from nothing or from that of an earlier fit.
import { invalidData, show } from "../../errors.ts";
import { findInputs } from "./align.ts";
import { isNested } from "./categories.ts";
import { isDate } from "./cells.ts";
import { type Column, listedCells } from "./column.ts";
import { holdsNumbers } from "./column-kinds.ts";
import { Identifiers } from "./identifiers.ts";
import { growCategories, learnCategories } from "./learn-categories.ts";
import { learnNumbers, withGaps } from "./learn-numbers.ts";
import { CONSTANT, type Context, EMPTY, NEARLY_CONSTANT, NO_NUMBERS, type Reason } from "./learning.ts";
import { nameFinder } from "./names.ts";
import { listOf, type PackedTable } from "./packed-table.ts";
import { alignWithRoles, type Kind, kindsOf, renameColumns } from "./roles.ts";
import type { Input, TableEncoding } from "./table-encoding.ts";

/** An error that no column is left gives the reasons for this many. */
const REASONS_SHOWN = 10;

function learnColumn(table: PackedTable, position: number, context: Context): Input | Reason {
  const name = table.names[position];
  const column = table.columns[position];
  const kind = context.kinds.get(name);
  const listed = column.values.some((cell) => typeof cell === "object" && cell) ? listedCells(column) : [];
  if (listed.some(isNested)) return "it holds objects, not numbers or text";
  const isNumeric = kind ? kind === "numeric" : !listed.some(isDate) && holdsNumbers(table, name, column);
  return isNumeric ? learnNumbers(name, column, context) : learnCategories(name, column, context);
}

function suits(input: Input, kind: Kind | undefined): boolean {
  if (!kind) return true;
  return "categories" in input
    ? kind === "categorical" || (kind === "verbatim" && !!input.verbatim)
    : kind === "numeric";
}

/** The earlier coefficients mean nothing under another mean or scale, so those stay. */
function growInput(input: Input, column: Column, context: Context): Input {
  return "categories" in input ? growCategories(input, column, context) : withGaps(input, column, context);
}

/** The table with the names that the earlier fit had for its columns. */
function withEarlierNames(given: PackedTable, earlier: TableEncoding): PackedTable {
  const table = alignWithRoles(given, earlier);
  const present = new Set(table.names);
  const find = nameFinder(earlier.names);
  const names = table.names.map((name) => {
    const known = earlier.names[find(name)];
    if (known === undefined || present.has(known)) return name;
    present.add(known);
    return known;
  });
  return renameColumns(table, names);
}

/**
 * Adds to `notes` what it left out, merged or filled. With `earlier`, the columns keep their encoding and gain
 * their new categories, new columns are learnt, and those that the earlier fit left out by choice stay out.
 */
export function learnTable(
  given: PackedTable,
  weights: Float64Array | undefined,
  notes: string[],
  earlier?: TableEncoding,
): TableEncoding {
  const table = earlier ? withEarlierNames(given, earlier) : given;
  const { names, roles } = table;
  const label = roles?.label ?? earlier?.label;
  const excluded = new Set([label, ...(roles?.drop ?? [])]);
  const kinds = kindsOf(table);
  const alone = names.filter((name) => !excluded.has(name)).length === 1;
  const context = {
    weights,
    notes,
    kinds,
    alone,
    identifiers: new Identifiers(table),
    values: new Float64Array(table.rows),
  };

  const inputs: Input[] = [];
  const settled = new Set(earlier?.names);
  const constant = new Set(earlier?.constant);
  const grown = new Set<string>();
  if (earlier) {
    const kept = earlier.inputs.filter(
      (input) => !excluded.has(input.name) && suits(input, kinds.get(input.name)),
    );
    findInputs(table, { ...earlier, inputs: kept }).forEach((position, j) => {
      inputs.push(position < 0 ? kept[j] : growInput(kept[j], table.columns[position], context));
      grown.add(names[position]);
    });
  }
  const firstNew = inputs.length;
  const omissions: string[] = [];
  names.forEach((name, position) => {
    const staysOut = settled.has(name) && !constant.has(name) && !kinds.has(name);
    if (excluded.has(name) || grown.has(name) || staysOut) return;
    const input = learnColumn(table, position, context);
    constant.delete(name);
    if (typeof input !== "string") inputs.push(input);
    else {
      omissions.push(`Left out column ${show(name)}: ${input}.`);
      if ([CONSTANT, NEARLY_CONSTANT, EMPTY, NO_NUMBERS].includes(input)) constant.add(name);
    }
  });
  if (inputs.length === 0) {
    invalidData(["no column is left to learn from.", ...omissions.slice(0, REASONS_SHOWN)].join(" "));
  }
  if (earlier && inputs.length > firstNew) {
    notes.push(`Added the new columns ${listOf(inputs.slice(firstNew).map(({ name }) => name))}.`);
  }
  for (const omission of omissions) notes.push(omission);

  const allNames = [...(earlier?.names ?? []), ...names.filter((name) => !settled.has(name))];
  // A table that has all the columns gives their order.
  const learnt: TableEncoding = {
    names: allNames.length === names.length && allNames.length > settled.size ? [...names] : allNames,
    named: earlier?.named ?? table.header !== "none",
    inputs,
  };
  if (label !== undefined) learnt.label = label;
  const wasVerbatim = label === earlier?.label && earlier?.verbatimLabel;
  if (label !== undefined && (wasVerbatim || kinds.get(label) === "verbatim")) learnt.verbatimLabel = true;
  if (constant.size > 0) learnt.constant = [...constant];
  return learnt;
}
