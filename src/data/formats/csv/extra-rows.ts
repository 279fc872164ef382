// Finds the rows below the header that are not data: footers, repeats of the header, and rows of the wrong width.
import { show } from "../../../errors.ts";
import { writtenAt } from "../../table/column.ts";
import { isSpelledNumber } from "../../table/spelled-numbers.ts";
import type { ColumnBuilder } from "./column-builder.ts";
import { isFooter } from "./footer.ts";
import type { Layout } from "./layout.ts";
import { filledFields, malformed, type Row } from "./lines.ts";

/** Totals and remarks are looked for among this many last rows, more than exports are seen to add. */
export const FOOTER_ROWS = 10;
/** With fewer rows than this, an empty last column may be a column whose values are all missing. */
const ROWS_TO_DROP_EMPTY_COLUMN = 5;

/** Every row below the header. */
export interface Body {
  builders: ColumnBuilder[];
  lines: number[];
  /** The rows of the wrong width, by index. Each is an error unless it turns out to be a footer. */
  ragged: Map<number, Row>;
}

/** Throws for the first row of the wrong width, if its index is below `end`. */
export function refuseRagged(
  ragged: Body["ragged"],
  end: number,
  { header, width }: Layout,
  delimiter: string,
) {
  for (const [index, { fields, line }] of ragged) {
    if (index >= end) return;
    const hint =
      fields.length > width
        ? `a value that holds ${show(delimiter)} needs quotes`
        : "it may be cut off, or be a title that the option skip can pass over";
    const model = header ? `the header on line ${header.line} has` : "most rows have";
    throw malformed(line, `the row has ${fields.length} fields, but ${model} ${width}; ${hint}`);
  }
}

function removeFooters({ builders, lines, ragged }: Body): Row[] {
  const rowAt = (index: number): Row =>
    ragged.get(index) ?? {
      fields: builders.map(({ column }) => writtenAt(column, index) as string),
      line: lines[index],
    };
  const footers: Row[] = [];
  while (footers.length < FOOTER_ROWS - 1 && lines.length > 1) {
    const last = lines.length - 1;
    const row = rowAt(last);
    if (!isFooter(row, rowAt(last - 1), builders.length)) break;
    footers.push(row);
    ragged.delete(last);
    lines.pop();
    for (const builder of builders) builder.rows--;
  }
  return footers;
}

function removeRepeats(body: Body, { fields }: Row): Row[] {
  const columns = body.builders.map(({ column }) => column);
  const mayOccur = (j: number) => columns[j].written.includes(fields[j]) || isSpelledNumber(fields[j]);
  if (!columns.every((_, j) => mayOccur(j))) return [];
  const kept: number[] = [];
  const repeats: Row[] = [];
  body.lines.forEach((line, row) => {
    if (columns.every((column, j) => writtenAt(column, row) === fields[j])) repeats.push({ fields, line });
    else kept.push(row);
  });
  for (const builder of body.builders) builder.keep(kept);
  body.lines = kept.map((row) => body.lines[row]);
  return repeats;
}

/** Leaves only the data in `body`, and adds a note for each row that is skipped. */
export function removeExtraRows(body: Body, layout: Layout, delimiter: string, notes: string[]): void {
  const { header, skipped } = layout;
  const note = (rows: Row[], why: string) => {
    for (const row of rows)
      notes.push(`Skipped line ${row.line}, ${why}: ${show(filledFields(row).join(" "))}.`);
  };
  const footers = removeFooters(body);
  refuseRagged(body.ragged, Infinity, layout, delimiter);
  note(skipped, "above the data");
  if (header) note(removeRepeats(body, header), "which repeats the header");
  note(footers, "below the data");

  // A delimiter at the end of every row is no column.
  const { column } = body.builders[body.builders.length - 1];
  const isEmpty = () => column.forms.every((_, row) => writtenAt(column, row) === "");
  if (!header && body.lines.length >= ROWS_TO_DROP_EMPTY_COLUMN && isEmpty()) body.builders.pop();
}
