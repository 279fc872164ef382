// The options that name columns.
import { type Check, expecting } from "../../checks.ts";
import { SredaError, show } from "../../errors.ts";
import { promoteFirstRow } from "./align.ts";
import { cellText } from "./cells.ts";
import { writtenAt } from "./column.ts";
import { nameFinder } from "./names.ts";
import {
  type ColumnOptions,
  changeTable,
  listOf,
  type PackedTable,
  packTable,
  type Table,
  type TableFields,
  type WithReadonlyArrays,
} from "./packed-table.ts";
import { didYouMean } from "./suggest.ts";

const LIST_ROLES = ["drop", "numeric", "categorical", "verbatim"] as const;

/** How the user wants a column read. */
export type Kind = "numeric" | "categorical" | "verbatim";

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
  verbatim: columnList,
};

/** Finds the column that an option names, or throws. */
export function positionFinder({
  names,
  header,
}: TableFields): (column: string | number, option: string) => number {
  const find = nameFinder(names);
  return (column, option) => {
    let position = typeof column === "string" ? find(column) : -1;
    // Digits that name no column are a position, which is how a command line gives one.
    if (position < 0 && /^-?\d+$/.test(String(column))) {
      position = Number(column) + (Number(column) < 0 ? names.length : 0);
    }
    if (position >= 0 && position < names.length) return position;
    const titleHint = header === "line" ? " (if that is a title, set the option skip)" : "";
    const choices =
      header === "none"
        ? `no header was found, so give a position from 0 to ${names.length - 1}, or set the option header`
        : `${didYouMean(String(column), names, show)}there are ${listOf(names)}${titleHint}`;
    throw new SredaError("INVALID_OPTION", `${option}: there is no column ${show(column)}; ${choices}`);
  };
}

/** The table's roles with these options added. */
export function resolveRoles(table: TableFields, options: WithReadonlyArrays<ColumnOptions>) {
  const find = positionFinder(table);
  const roles = { ...table.roles };
  if (options.label !== undefined) roles.label = table.names[find(options.label, "label")];
  for (const role of LIST_ROLES) {
    const added = options[role]?.map((column) => table.names[find(column, role)]);
    if (added) roles[role] = [...(roles[role] ?? []), ...added];
  }
  const numeric = new Set(roles.numeric);
  for (const role of ["categorical", "verbatim"] as const) {
    const both = roles[role]?.find((name) => numeric.has(name));
    if (both !== undefined) {
      throw new SredaError("INVALID_OPTION", `the column ${show(both)} cannot be numeric and ${role}`);
    }
  }
  return roles;
}

/** In "x,y" above labels y and n, the reader sees no header until the label's name shows it. */
function withNamedHeader(table: PackedTable, label: unknown): PackedTable {
  if (table.header !== "none" || !table.lines || table.rows === 0 || !/\p{L}/u.test(String(label ?? "")))
    return table;
  const first = table.columns.map((column) => cellText(writtenAt(column, 0)));
  const isHeader =
    nameFinder(table.names)(String(label)) < 0 &&
    nameFinder(first)(String(label)) >= 0 &&
    new Set(first).size === first.length &&
    first.every((name) => /\p{L}/u.test(name));
  return isHeader ? promoteFirstRow(table, first) : table;
}

export function withRoles(given: Table, options: WithReadonlyArrays<ColumnOptions>): PackedTable {
  const table = withNamedHeader(packTable(given), options.label);
  return changeTable(table, { roles: resolveRoles(table, options) });
}

/** The kind of each column that was given one. "verbatim" includes "categorical". */
export function kindsOf({ roles }: TableFields): Map<string, Kind> {
  const kinds = ["numeric", "categorical", "verbatim"] as const;
  return new Map(kinds.flatMap((kind) => roles?.[kind]?.map((name) => [name, kind] as const) ?? []));
}
