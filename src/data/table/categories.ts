// A column as categories: which cells count as the same value.
import { invalidData } from "../../errors.ts";
import { cellText, isDate } from "./cells.ts";
import { type Column, codesOf, columnOf, keyAt, writtenAt } from "./column.ts";
import { findColumn, nameFinder } from "./names.ts";
import type { PackedTable } from "./packed-table.ts";

/** The categories that occur, in order of appearance. */
export interface Categories {
  /** Each row's index in `keys`. */
  codes: Int32Array;
  /** Equal for values that mean the same, in this table or another. "" stands for missing. */
  keys: string[];
  /** Each category's first spelling, and "(missing)". */
  texts: string[];
  /** Whether a category may have been spelt in several ways. */
  hasMerged: boolean;
}

export function isNested(cell: unknown): boolean {
  return typeof cell === "object" && cell !== null && !isDate(cell);
}

export function categorise(column: Column, verbatim = false): Categories {
  const found = new Map<string, number>();
  const texts: string[] = [];
  let hasMerged = false;
  const codes = codesOf(column, (row) => {
    const key = keyAt(column, row, verbatim);
    if (found.has(key)) hasMerged = true;
    else found.set(key, texts.push(key ? cellText(writtenAt(column, row)) : "(missing)") - 1);
    return found.get(key) as number;
  });
  return { codes, keys: [...found.keys()], texts, hasMerged };
}

function groupCategories(column: Column, verbatim: boolean): Categories {
  if (column.values.some(isNested)) invalidData("groups must be numbers or text, not objects");
  return categorise(column, verbatim);
}

/** The groups in a list with one value a row, exactly as given. */
export function listCategories(values: ArrayLike<unknown>): Categories {
  return groupCategories(columnOf(values), true);
}

/** The groups in any column, dropped or not. `verbatim` adds to the table's own list of such columns. */
export function columnCategories(
  table: PackedTable,
  column: string | number,
  verbatim: readonly string[] = [],
) {
  const position = findColumn(table, column, "groups");
  const name = table.names[position];
  const isVerbatim = nameFinder(verbatim)(name) >= 0 || !!table.roles?.verbatim?.includes(name);
  return { ...groupCategories(table.columns[position], isVerbatim), name, verbatim: isVerbatim };
}
