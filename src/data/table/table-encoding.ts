import { show } from "../../errors.ts";
import { invalidData } from "../dataset.ts";
import type { SparseMatrix } from "../matrix/matrix.ts";
import { cellKey, cellNumber, isGap, keyReader } from "./cells.ts";
import { listOf, nameFinder, placeOf, type Table } from "./table.ts";

interface Input {
  name: string;
  /** Some training rows had no value here, so a record may omit the key. */
  optional?: boolean;
}

/** Encoded as (value − mean) / scale, and as 0 where missing. */
export interface NumberInput extends Input {
  mean: number;
  scale: number;
  /** Text counts as missing instead of being an error. */
  lenient?: boolean;
}

/** One-hot. "" is the category of missing values; one never seen is all zeros. */
export interface CategoryInput extends Input {
  categories: string[];
}

export interface TableEncoding {
  /** Every column of the training table, in order, for reading files that have no header. */
  names: string[];
  /** False if the names were made up. */
  named: boolean;
  label?: string;
  inputs: (NumberInput | CategoryInput)[];
}

export function encodedNames({ inputs }: TableEncoding): string[] {
  return inputs.flatMap((input) =>
    "categories" in input ? input.categories.map((key) => `${input.name}=${key || "(missing)"}`) : input.name,
  );
}

/** Gives a table with no usable header the names of the training columns. */
export function alignTable(table: Table, { names, named, label, inputs }: TableEncoding): Table {
  if (table.header === "keys") return table;
  const used = inputs.map((input) => input.name);
  const find = nameFinder(table.names);
  if (table.header === "line" && used.some((name) => find(name) >= 0)) return table;
  const layout = [names, names.filter((name) => name !== label), used].find(
    (candidate) => candidate.length === table.names.length,
  );
  if (table.header === "none") {
    if (!layout) {
      invalidData(`with no header, ${table.names.length} columns cannot be matched to ${listOf(names)}`);
    }
    // A header of numbers, such as wavelengths, passes for a row, until the model knows it for a header.
    const isHeader =
      table.lines &&
      layout.length > 2 &&
      layout.every((name, j) => cellKey(name) === cellKey(table.cells[j][0]));
    if (!isHeader) return { ...table, names: layout };
    const cells = table.cells.map((column) => column.slice(1));
    return { names: layout, cells, rows: table.rows - 1, lines: table.lines?.slice(1), header: "line" };
  }
  if (!layout) return table;
  // A first line of text alone passes for a header, until the model knows it for a row.
  const first = table.headings ?? table.names;
  const isRow = inputs.some((input) => {
    const key = cellKey(first[layout.indexOf(input.name)]);
    return key && "categories" in input && input.categories.includes(key);
  });
  if (!isRow) return named ? table : { ...table, names: layout };
  return {
    names: layout,
    cells: table.cells.map((column, j) => [first[j], ...column]),
    rows: table.rows + 1,
    header: "none",
  };
}

export function encodeTable(given: Table, encoding: TableEncoding): SparseMatrix {
  const table = alignTable(given, encoding);
  const { rows, names } = table;
  const width = encoding.inputs.length;
  const indices = new Int32Array(rows * width);
  const values = new Float64Array(rows * width);
  const find = nameFinder(names);
  let columns = 0;
  encoding.inputs.forEach((input, j) => {
    const position = find(input.name);
    if (position < 0 && !(input.optional && table.header === "keys")) {
      invalidData(`the column ${show(input.name)} is missing; there are ${listOf(names)}`);
    }
    const cells = table.cells[position] ?? [];
    if ("categories" in input) {
      const offsets = new Map(input.categories.map((key, offset) => [key, offset]));
      const keyOf = keyReader();
      for (let i = 0; i < rows; i++) {
        const offset = offsets.get(keyOf(cells[i]));
        indices[i * width + j] = columns + (offset ?? 0);
        values[i * width + j] = offset === undefined ? 0 : 1;
      }
      columns += input.categories.length;
      return;
    }
    const lenient = input.lenient || given.roles?.numeric?.includes(given.names[position]);
    for (let i = 0; i < rows; i++) {
      const value = cellNumber(cells[i]);
      indices[i * width + j] = columns;
      if (!Number.isNaN(value)) values[i * width + j] = (value - input.mean) / input.scale;
      else if (!lenient && !isGap(cells[i])) {
        invalidData(`${placeOf(table, i)}: ${show(cells[i])} in column ${show(input.name)} is not a number`);
      }
    }
    columns++;
  });
  return { rows, columns, indptr: new Int32Array(rows + 1).map((_, i) => i * width), indices, values };
}
