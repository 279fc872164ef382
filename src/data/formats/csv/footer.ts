// Recognises the rows that follow a table: totals, remarks, the end of a Markdown code block.
import { isSpelledNumber } from "../../table/spelled-numbers.ts";
import { filledFields, type Row } from "./lines.ts";

const TOTAL = /^(grand )?(totals?|sum|summe|gesamt|totale|totaal):?$/i;

/** Whether a last row is a total or a remark, given the row before it and the table's width. */
export function isFooter(row: Row, before: Row, width: number): boolean {
  const [first, ...rest] = filledFields(row);
  if (TOTAL.test(first)) {
    // Unless it opens the row, the word may be a label or a category.
    const opensRow = row.fields[0] === first && before.fields[0] !== first;
    return opensRow && rest.length > 0 && rest.every(isSpelledNumber);
  }
  if (first === "```") return true;
  const isRemark = row.fields.length < width && rest.length === 0 && !isSpelledNumber(first);
  // A short row right after the data may be a download that was cut off, which must not pass.
  const standsApart = row.line > before.line + 1 || before.fields.length < width || first.startsWith("#");
  return isRemark && standsApart;
}
