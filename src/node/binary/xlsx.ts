// Reads a sheet of an Excel workbook, with read-excel-file. People lay a sheet out as freely as a CSV file, with
// titles, units and totals, so its rows go through the CSV reader.

import { occurrences } from "../../data/formats/csv/lines.ts";
import { type CsvOptions, CsvReader } from "../../data/formats/csv/reader.ts";
import { checkTextSize, unreadable } from "../../data/formats/file-kind.ts";
import {
  checkCellCount,
  listOf,
  type PackedTable,
  type WithReadonlyArrays,
} from "../../data/table/packed-table.ts";
import { SredaError, show } from "../../errors.ts";
import { DAY_MILLISECONDS, dateText, hasTimeOfDay } from "./typed-cells.ts";

export interface SheetOptions extends Omit<CsvOptions, "delimiter" | "quotes"> {
  /** The sheet of an .xlsx workbook: its name, or its position from 0. Default: the first that is not hidden. */
  sheet?: string | number;
}

/** Excel counts days from here, and holds a time of day or a duration as a date soon after. */
const DAY_ZERO = Date.UTC(1899, 11, 30);
const LONGEST_DURATION = 366 * DAY_MILLISECONDS;
const WORKBOOK = "xl/workbook.xml";
/** The address of a cell that is not empty. */
const FILLED_CELL = /<(?:\w+:)?c\s[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!\/)>/g;

/** The library fills in the whole rectangle from A1 to the last cell in use, however few are. */
function rectangleOf(xml: string): number {
  let rows = 0;
  let last = "";
  for (const [, column, row] of xml.matchAll(FILLED_CELL)) {
    rows = Math.max(rows, Number(row));
    if (column.length > last.length || (column.length === last.length && column > last)) last = column;
  }
  return rows * [...last].reduce((width, letter) => 26 * width + Number.parseInt(letter, 36) - 9, 0);
}

async function checkSize(file: ArrayBuffer): Promise<void> {
  const { unzipSync, strFromU8 } = await import("fflate");
  const bytes = new Uint8Array(file);
  const sizes = new Map<string, number>();
  unzipSync(bytes, { filter: ({ name, originalSize }) => !sizes.set(name, originalSize) });
  if (!sizes.has(WORKBOOK))
    throw unreadable("a zip archive with no .xlsx workbook: save the sheet as .xlsx or CSV");
  checkTextSize([...sizes].reduce((total, [name, size]) => total + (name.endsWith(".xml") ? size : 0), 0));
  const sheets = unzipSync(bytes, { filter: ({ name }) => /^xl\/worksheets\/[^/]+\.xml$/.test(name) });
  for (const xml of Object.values(sheets)) checkCellCount(rectangleOf(strFromU8(xml)));
}

/** The positions of the sheets that a user sees. */
async function visibleSheets(file: ArrayBuffer): Promise<number[]> {
  const { unzipSync, strFromU8 } = await import("fflate");
  const [xml] = Object.values(unzipSync(new Uint8Array(file), { filter: ({ name }) => name === WORKBOOK }));
  const tags = strFromU8(xml).match(/<(\w+:)?sheet\s[^>]*/g) ?? [];
  return [...tags.keys()].filter((k) => !/\sstate="(hidden|veryHidden)"/.test(tags[k]));
}

/** A name comes before a position, which the command line gives as text too. */
async function readRows(file: ArrayBuffer, sheet: string | number): Promise<unknown[][]> {
  const { readSheet, SheetNotFoundError } = await import("read-excel-file/universal");
  try {
    return await readSheet(file, typeof sheet === "number" && sheet >= 0 ? sheet + 1 : String(sheet));
  } catch (error) {
    if (!(error instanceof SheetNotFoundError)) throw error;
    const { sheets } = error as unknown as { sheets: string[] };
    const name =
      sheets.find((name) => name.toLowerCase() === String(sheet).toLowerCase()) ??
      (/^-?\d+$/.test(String(sheet)) ? sheets.at(Number(sheet)) : undefined);
    if (name !== undefined) return readSheet(file, name);
    throw new SredaError(
      "INVALID_OPTION",
      `sheet: there is no sheet ${show(sheet)}; there are ${listOf(sheets)}`,
    );
  }
}

/** The library rounds times down, so that 12:30 may come as 12:29:59.999. Excel shows them to the nearest second. */
function roundedTime(date: Date): number {
  const time = date.getTime();
  return (time + 1) % 1000 === 0 ? time + 1 : time;
}

/** Writes the cells of one column as fields of CSV. */
function fieldWriter(dates: Date[]): (cell: unknown) => string {
  const areDurations = dates.every((date) => date.getTime() < DAY_ZERO + LONGEST_DURATION);
  const withTime = dates.some(hasTimeOfDay);
  return (cell) => {
    if (cell instanceof Date) {
      const time = roundedTime(cell);
      return areDurations ? String((time - DAY_ZERO) / 1000) : (dateText(new Date(time), withTime) ?? "");
    }
    if (typeof cell === "string") return `"${cell.replace(/\r\n?/g, "\n").replaceAll('"', '""')}"`;
    // With a fourth place, the number 1.234 cannot be taken for a thousand and more.
    return String(cell ?? "").replace(/^-?[1-9]\d{0,2}\.\d{3}$/, "$&0");
  };
}

function startOf(row: unknown[]): number {
  return row.findIndex((cell) => cell !== null);
}

/** How many columns are left of the table. A row of one cell may be a title, and stand further left. */
function marginOf(rows: unknown[][]): number {
  const wide = rows.filter((row) => row.filter((cell) => cell !== null).length > 1);
  const starts = (wide.length > 0 ? wide : rows).map(startOf).filter((start) => start >= 0);
  return starts.reduce((least, start) => Math.min(least, start), rows[0].length);
}

async function readTable(
  file: ArrayBuffer,
  sheet: string | number,
  { skip = 0, ...options }: WithReadonlyArrays<SheetOptions>,
): Promise<PackedTable> {
  const rows = await readRows(file, sheet);
  if (rows.length === 0) throw unreadable(`a workbook whose sheet ${show(sheet)} is empty`);
  const margin = marginOf(rows);
  const writers = rows[0].map((_, j) =>
    fieldWriter(rows.map((row) => row[j]).filter((cell) => cell instanceof Date)),
  );
  const reader = new CsvReader({ ...options, delimiter: "," });
  // A cell may hold line ends, so the lines of the text run ahead of the sheet's rows.
  const rowOfLine = [0];
  rows.forEach((row, i) => {
    const fields = row.map((cell, j) => writers[j](cell));
    const start = Math.min(margin, startOf(row));
    const text = i < skip || start < 0 ? "\n" : `${fields.slice(start, start + row.length - margin)}\n`;
    for (let lines = occurrences(text, "\n"); lines > 0; lines--) rowOfLine.push(i + 1);
    reader.push(text);
  });
  const table = reader.finish();
  table.lines = table.lines?.map((line) => rowOfLine[line]);
  return table;
}

export async function readXlsx(
  file: ArrayBuffer,
  { sheet, ...options }: WithReadonlyArrays<SheetOptions>,
): Promise<PackedTable> {
  await checkSize(file);
  const choices = sheet === undefined ? await visibleSheets(file) : [sheet];
  return readTable(file, choices[0] ?? 0, options).catch((error) => {
    if (choices.length < 2 || !(error instanceof SredaError)) throw error;
    const hint = `This is the first of ${choices.length} sheets; the option sheet picks another`;
    throw new SredaError(error.code, `${error.message}. ${hint}`);
  });
}
