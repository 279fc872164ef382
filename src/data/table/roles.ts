// The options that name columns.
import { type Check, expecting } from "../../checks.ts";
import { SredaError, show } from "../../errors.ts";
import { alignTable, withoutFirstRow } from "./align.ts";
import { cellText } from "./cells.ts";
import { writtenAt } from "./column.ts";
import { findColumn, nameFinder } from "./names.ts";
import {
  type ColumnOptions,
  createTable,
  type PackedTable,
  packTable,
  type Role,
  type Table,
  type TableFields,
  type WithReadonlyArrays,
} from "./packed-table.ts";
import { didYouMean } from "./suggest.ts";
import type { TableEncoding } from "./table-encoding.ts";

export const NO_HEADER = "Found no header: columns go by position, from 0 (see the option header).";
/** The options that say how to read a column. Where two may name the same one, the later says more. */
const ROLES = ["numeric", "splines", "categorical", "verbatim", "text", "vector"] as const;
const COMPATIBLE = ["numeric and splines", "categorical and verbatim"];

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
  text: columnList,
  vector: columnList,
  splines: (value, name) => typeof value === "boolean" || columnList(value, name),
};

/** Finds the column that an option names, or throws. */
export function positionFinder(table: TableFields): (column: string | number, option: string) => number {
  const find = nameFinder(table.names);
  return (column, option) =>
    findColumn(table, column, option, find, () => didYouMean(String(column), table.names, show));
}

const listed = (role: boolean | string[] | undefined) => (Array.isArray(role) ? role : []);

/** The table's roles with these options added. */
export function resolveRoles(table: TableFields, options: WithReadonlyArrays<ColumnOptions>) {
  const find = positionFinder(table);
  const roles = { ...table.roles };
  if (options.label !== undefined) roles.label = table.names[find(options.label, "label")];
  for (const role of ["drop", ...ROLES] as const) {
    const given = options[role];
    if (typeof given === "boolean") roles.splines = given;
    else if (given)
      roles[role] = [...listed(roles[role]), ...given.map((column) => table.names[find(column, role)])];
  }
  kindsOf({ roles });
  return roles;
}

/** The table under other names. Each column keeps its role. */
export function renameColumns(table: PackedTable, names: string[]): PackedTable {
  const renamed = new Map(table.names.map((name, j) => [name, names[j]]));
  const rename = (role: unknown): unknown =>
    Array.isArray(role) ? role.map(rename) : typeof role === "string" ? renamed.get(role) : role;
  const roles = Object.entries(table.roles ?? {}).map(([key, role]) => [key, rename(role)]);
  return createTable({ ...table, names, roles: Object.fromEntries(roles) });
}

/** `alignTable`, with each column's role under its new name. */
export function alignWithRoles(table: PackedTable, encoding: TableEncoding): PackedTable {
  const aligned = alignTable(table, encoding);
  return renameColumns({ ...aligned, names: table.names }, aligned.names);
}

/** The table with the names that the earlier fit had for its columns. */
export function withEarlierNames(given: PackedTable, earlier: TableEncoding): PackedTable {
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
  if (!isHeader) return table;
  const notes = table.notes?.filter((note) => note !== NO_HEADER);
  return withoutFirstRow(renameColumns({ ...table, notes }, first));
}

export function withRoles(given: Table, options: WithReadonlyArrays<ColumnOptions>): PackedTable {
  const table = withNamedHeader(packTable(given), options.label);
  return createTable({ ...table, roles: resolveRoles(table, options) });
}

/** The role of each column that was given one. Throws if two disagree. */
export function kindsOf({ roles }: Pick<Table, "roles">): Map<string, Role> {
  const found = new Map<string, Role>();
  for (const role of ROLES) {
    for (const name of listed(roles?.[role])) {
      const earlier = found.get(name) ?? role;
      if (earlier !== role && !COMPATIBLE.includes(`${earlier} and ${role}`)) {
        throw new SredaError("INVALID_OPTION", `the column ${show(name)} cannot be ${earlier} and ${role}`);
      }
      found.set(name, role);
    }
  }
  if (roles?.splines === true)
    for (const name of roles.numeric ?? []) if (name !== roles.label) found.set(name, "splines");
  return found;
}
