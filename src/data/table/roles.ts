import { type Check, expecting } from "../../checks.ts";
import { SredaError, show } from "../../errors.ts";
import type { Label } from "../dataset.ts";
import { cellKey, cellNumber, isGap, keyReader } from "./cells.ts";
import { type ColumnOptions, listOf, nameFinder, type Table } from "./table.ts";

const isColumn = (value: unknown) => typeof value === "string" || Number.isInteger(value);
const columnList = /* @__PURE__ */ expecting(
  "an array of column names or positions",
  (value) => Array.isArray(value) && value.every(isColumn),
);

export const columnChecks: Record<keyof ColumnOptions, Check> = {
  label: /* @__PURE__ */ expecting("a column's name or position", isColumn),
  drop: columnList,
  numeric: columnList,
  categorical: columnList,
};

function nameOf({ names, header }: Table, column: string | number, option: string): string {
  let position = typeof column === "string" ? nameFinder(names)(column) : -1;
  // Digits that name no column are a position, which is how a command line gives one.
  if (position < 0 && /^-?\d+$/.test(String(column))) {
    position = Number(column) + (Number(column) < 0 ? names.length : 0);
  }
  if (position >= 0 && position < names.length) return names[position];
  const choices =
    header === "none"
      ? `no header was found, so give a position from 0 to ${names.length - 1}, or set the option header`
      : `there are ${listOf(names)}${header === "line" ? " (if that is a title, set the option skip)" : ""}`;
  throw new SredaError("INVALID_OPTION", `${option}: there is no column ${show(column)}; ${choices}`);
}

/** The table with these options added to its roles. */
export function withRoles(table: Table, options: ColumnOptions): Table {
  const roles = { ...table.roles };
  if (options.label !== undefined) roles.label = nameOf(table, options.label, "label");
  for (const role of ["drop", "numeric", "categorical"] as const) {
    const added = options[role]?.map((column) => nameOf(table, column, role));
    if (added) roles[role] = [...(roles[role] ?? []), ...added];
  }
  const both = roles.numeric?.find((name) => roles.categorical?.includes(name));
  if (both !== undefined) {
    throw new SredaError("INVALID_OPTION", `the column ${show(both)} cannot be numeric and categorical`);
  }
  return { ...table, roles };
}

/** Each class in its most frequent spelling, so that "Yes" and "yes " are one. */
function unifySpellings(cells: unknown[]): (string | null)[] {
  const texts = cells.map((cell) => (typeof cell === "string" ? cell.trim() : show(cell)));
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  const ascending = [...counts].sort((a, b) => a[1] - b[1] || (a[0] < b[0] ? -1 : 1));
  const usual = new Map<string, string | null>(ascending.map(([text]) => [cellKey(text), text]));
  usual.set("", null);
  return texts.map(keyReader()).map((key) => usual.get(key) ?? null);
}

/** A column as labels of one type, with null where a row has none. */
export function readLabels({ names, cells, roles }: Table, name: string): (Label | null)[] {
  const column = cells[names.indexOf(name)];
  // Not text: booleans stay as they are, and anything else is refused with its row later.
  const asClasses = roles?.categorical?.includes(name);
  if (!asClasses && column.every((cell) => typeof cell !== "string" && typeof cell !== "bigint")) {
    return column.map((cell) => (cell == null || Number.isNaN(cell) ? null : (cell as Label)));
  }
  const numbers = column.map(cellNumber);
  const others = column.filter((_, i) => Number.isNaN(numbers[i]));
  const twoNumbers = new Set(numbers.filter(Number.isFinite)).size > 1;
  const missing = (cell: unknown) => (twoNumbers ? isGap(cell) : cellKey(cell) === "");
  const numeric = roles?.numeric?.includes(name) || others.every(missing);
  if (!numeric || asClasses) return unifySpellings(column);
  return numbers.map((value) => (Number.isNaN(value) ? null : value));
}
