// A group or a weight for each row: a column of a table, or beside LIBSVM a file with one value a line.
import type { Dataset } from "../data/dataset.ts";
import { countRows } from "../data/select.ts";
import { cellNumber } from "../data/table/cells.ts";
import { cellsOf } from "../data/table/column.ts";
import { positionFinder, withRoles } from "../data/table/roles.ts";
import { asTable, counted, placeOf } from "../data/table/table.ts";
import { invalidData, show } from "../errors.ts";
import type { GroupOptions } from "../model/groups.ts";
import { listFlag, switchFlag, toText, type Values, valueFlag } from "./command.ts";
import { readText } from "./input.ts";

export const weightFlags = {
  weights: valueFlag("SOURCE", toText, "row weights: a table's column, or for LIBSVM a file with one a line"),
};

export const groupFlags = {
  groups: listFlag(
    "SOURCE",
    toText,
    "a table's column, or several to cross; for LIBSVM, a file with one group a line",
  ),
  groupByClass: switchFlag("split each group by class (default); alone, the classes are the groups"),
  noGroupByClass: switchFlag("keep each group whole"),
};

/** One line for each row of `data`. Blank lines at the end count only as far as there are rows for them. */
function readLines<T>(path: string, flag: string, data: Dataset, parse: (lines: string[]) => T): Promise<T> {
  const rows = countRows(data.features);
  const split = (text: string) => {
    const lines = text.replace(/\r?\n$|\r$/, "").split(/\r\n?|\n/);
    while (lines.length > rows && lines[lines.length - 1].trim() === "") lines.pop();
    if (lines.length === rows) return parse(lines);
    return invalidData(
      `it has ${counted(lines.length, "line")}, but ${flag} needs one for each of the ${rows} rows`,
    );
  };
  return readText(path, split).catch((error) => {
    if (error.cause?.code === "ENOENT")
      error.message += ` (LIBSVM has no named columns, so ${flag} takes a file)`;
    throw error;
  });
}

function toWeights(cells: unknown[], place: (row: number) => string): number[] {
  return cells.map((cell, i) => {
    const weight = cellNumber(cell);
    return weight >= 0
      ? weight
      : invalidData(`${place(i)}: the weight ${show(cell)} is not a non-negative number`);
  });
}

/** A column of weights is no feature. */
export async function addWeights(
  data: Dataset,
  { weights: source }: Values<typeof weightFlags>,
): Promise<Dataset> {
  if (source === undefined) return data;
  const table = asTable(data.features);
  if (!table) {
    const parse = (lines: string[]) => toWeights(lines, (i) => `line ${i + 1}`);
    return { ...data, weights: await readLines(source, "--weights", data, parse) };
  }
  const position = positionFinder(table)(source, "--weights");
  const weights = toWeights(cellsOf(table.columns[position]), (i) => placeOf(table, i));
  return { ...data, features: withRoles(table, { drop: [position] }), weights };
}

/** A table's groups are named in the options, and those from a file go with the data. */
export async function addGroups(
  data: Dataset,
  flags: Values<typeof groupFlags>,
): Promise<{ data: Dataset; options: GroupOptions }> {
  const groupByClass = flags.noGroupByClass ? false : flags.groupByClass;
  if (!flags.groups || asTable(data.features)) {
    return { data, options: { groups: flags.groups && [...new Set(flags.groups)], groupByClass } };
  }
  // A file's name may hold the commas that separate columns.
  const groups = await readLines(flags.groups.join(), "--groups", data, (lines) =>
    lines.map((line) => line.trim()),
  );
  return { data: { ...data, groups }, options: { groupByClass } };
}
