import { show } from "../errors.ts";
import { cellKey, cellNumber, isGap } from "./cells.ts";
import { invalidData } from "./dataset.ts";
import type { SparseMatrix } from "./matrix.ts";
import { findName, listOf, placeOf, type Table } from "./table.ts";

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
  const used = inputs.map((input) => input.name);
  if (table.header === "keys") return table;
  if (table.header === "line" && used.some((name) => findName(table.names, name) >= 0)) return table;
  const layout = [names, names.filter((name) => name !== label), used].find(
    (candidate) => candidate.length === table.names.length,
  );
  if (table.header === "none") {
    return layout
      ? { ...table, names: layout }
      : invalidData(`with no header, ${table.names.length} columns cannot be matched to ${listOf(names)}`);
  }
  if (!layout) return table;
  // A first line of text alone passes for a header, until the model knows it for a row.
  const isRow = inputs.some(
    (input) =>
      "categories" in input && input.categories.includes(cellKey(table.names[layout.indexOf(input.name)])),
  );
  if (!isRow) return named ? table : { ...table, names: layout };
  return {
    names: layout,
    cells: table.cells.map((column, j) => [table.names[j], ...column]),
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
  let columns = 0;
  encoding.inputs.forEach((input, j) => {
    const position = findName(names, input.name);
    if (position < 0 && !(input.optional && table.header === "keys")) {
      invalidData(`the column ${show(input.name)} is missing; there are ${listOf(names)}`);
    }
    const cells = table.cells[position] ?? [];
    if ("categories" in input) {
      const offsets = new Map(input.categories.map((key, offset) => [key, offset]));
      for (let i = 0; i < rows; i++) {
        const offset = offsets.get(cellKey(cells[i]));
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
