// A reader's table as the user sees it: plain data, whose cells are unpacked on first use and may then be edited.
import { Notation } from "../../wasm/layouts.generated.ts";
import { type Column, cellAt, columnOf, PLACES, writtenAt } from "./column.ts";
import type { PackedTable, Table } from "./packed-table.ts";

/** Text such as "1e-05" stays text in `cells`, since it may be a code. */
function publicCell(column: Column, row: number): unknown {
  const notation = column.forms[row] & ~PLACES;
  const hasExponent = notation === Notation.LowerExponent || notation === Notation.UpperExponent;
  return (hasExponent ? writtenAt : cellAt)(column, row);
}

/** `columns` is not enumerable, so a copy is a plain `Table`. */
export function publicTable({ columns, ...fields }: PackedTable): Table {
  const verbatim = new Set(fields.roles?.verbatim);
  const readers = fields.names.map((name) => (verbatim.has(name) ? writtenAt : publicCell));
  const positions = new Map<unknown[], number>();
  let cells: unknown[][] | undefined;

  const unpack = (column: Column, j: number) => {
    const list = Array.from(column.forms, (_, row) => readers[j](column, row));
    positions.set(list, j);
    return list;
  };
  /** A column that is as it was keeps its packed form, which knows how its numbers were written. */
  const repack = (list: unknown[]) => {
    const j = positions.get(list) as number;
    const isSame =
      list.length === columns[j]?.forms.length &&
      list.every((cell, row) => cell === readers[j](columns[j], row));
    return isSame ? columns[j] : columnOf(list);
  };
  const table = {
    ...fields,
    get cells() {
      cells ??= columns.map(unpack);
      return cells;
    },
    set cells(replacement) {
      cells = replacement;
    },
  };
  return Object.defineProperty(table, "columns", {
    configurable: true,
    get: () =>
      !cells ? columns : Array.isArray(cells) && cells.every(Array.isArray) ? cells.map(repack) : undefined,
  });
}
