// A frame as pandas writes it in JSON: by column (the default), by row ("index"), or as "split".
import { isObject } from "../../checks.ts";
import { invalidData } from "../../errors.ts";
import { checkCellCount, createTable, type PackedTable } from "../table/packed-table.ts";
import { fromColumns, fromRecords } from "../table/records.ts";
import { columnNames } from "./csv/reader.ts";

/** An object of objects: columns by row, or rows by column. */
export type Frame = Record<string, Record<string, unknown>>;

/** Every key of a frame is given this first, since an object would put keys such as "7" in ascending order. */
export const KEY_PREFIX = " ";

const ROW_KEY = /^ (-?\d+|\d{4}-\d\d-\d\d.*)$/;

export function isFrame(document: object): document is Frame {
  const parts = Object.values(document);
  if (Array.isArray(document) || "features" in document || parts.length === 0) return false;
  return parts.every((part) => isObject(part) && !Object.values(part).some(isObject));
}

export function fromSplit({ columns, data }: Record<string, unknown>): PackedTable | undefined {
  if (!Array.isArray(columns) || !Array.isArray(data) || !data.every(Array.isArray)) return undefined;
  const ragged = data.findIndex((row) => row.length !== columns.length);
  if (ragged >= 0)
    invalidData(`row ${ragged} of "data" does not have ${columns.length} values, as "columns" has`);
  const notes: string[] = [];
  const names = columnNames(columns.map(String), columns.length, notes);
  const lists = names.map((_, j) => data.map((row) => row[j]));
  return createTable({ ...fromColumns(names, lists, data.length), notes });
}

function holdsOneType(cells: unknown[]): boolean {
  return new Set(cells.filter((cell) => cell !== null).map((cell) => typeof cell)).size <= 1;
}

/** Whether the outer keys name the columns, by the first sign that tells. Undefined if none does. */
function isByColumn(frame: Frame, outer: string[], inner: string[], label: unknown): boolean | undefined {
  const signs: (() => [forOuter: boolean, forInner: boolean])[] = [
    () => [inner.every((key) => ROW_KEY.test(key)), outer.every((key) => ROW_KEY.test(key))],
    () => [
      outer.every((key) => holdsOneType(Object.values(frame[key]))),
      inner.every((name) => holdsOneType(outer.map((key) => frame[key][name]))),
    ],
    () => [outer.includes(KEY_PREFIX + label), inner.includes(KEY_PREFIX + label)],
  ];
  for (const sign of signs) {
    const [forOuter, forInner] = sign();
    if (forOuter !== forInner) return forOuter;
  }
  return undefined;
}

/** The keys must have `KEY_PREFIX`. The index is left out. */
export function fromFrame(frame: Frame, label: unknown): PackedTable {
  const outer = Object.keys(frame);
  const inner = [...new Set(outer.flatMap((key) => Object.keys(frame[key])))];
  checkCellCount(outer.length * inner.length);
  const verdict = isByColumn(frame, outer, inner, label);
  const byColumn = verdict ?? outer.length <= inner.length;
  const table = byColumn
    ? fromColumns(
        outer,
        outer.map((name) => inner.map((row) => frame[name][row])),
        inner.length,
      )
    : fromRecords(Object.values(frame));
  const notes =
    verdict === undefined
      ? [
          `The outer keys could name rows or columns; took them for ${byColumn ? "columns" : "rows"}, so that rows are the more.`,
        ]
      : [];
  return createTable({ ...table, names: table.names.map((name) => name.slice(KEY_PREFIX.length)), notes });
}
