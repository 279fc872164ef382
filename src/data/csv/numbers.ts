// Decides each column's decimal mark from the whole file, and turns its spelled numbers into numbers.
import { show } from "../../errors.ts";
import { cellNumber, isGap, REMEMBERED_KEYS } from "../table/cells.ts";
import { currencyOf, type DecimalMark, spelledNumber } from "../table/spelled-numbers.ts";
import type { Table } from "../table/table.ts";
import { malformed } from "./lines.ts";

/** Has one reading, and loses nothing as a number: not 1.234, not the code 007. */
const PLAIN = /^-?(?![1-9]\d{0,2}\.\d{3}$)(0|[1-9]\d{0,13})(\.\d+)?$/;

/** 1.234: a decimal, or a thousand and more. */
const THREE_PLACES = /^-?[1-9]\d{0,2}\.\d{3}$/;

/** How many cells can be read only with a decimal point, and only with a decimal comma. */
type Votes = Record<DecimalMark, number>;

/** Collects a column. Plain numbers are converted at once, so that a large file is not held as strings. */
export class ColumnReader {
  readonly cells: unknown[] = [];
  readonly votes: Votes = { ".": 0, ",": 0 };
  /** The rows of the numbers still held as text. */
  private readonly spelled: number[] = [];
  /** The first row that has two readings. */
  private firstAmbiguous: number | undefined;
  private numbers = 0;
  private texts = 0;
  /** One string for each distinct text, with whether it is a gap. */
  private readonly seen = new Map<string, [text: string, gap: boolean]>();

  get isNumeric(): boolean {
    return this.numbers > this.texts;
  }

  add(field: string): void {
    if (PLAIN.test(field)) {
      this.votes["."] += Number(field.includes("."));
      this.numbers++;
      this.cells.push(Number(field));
      return;
    }
    let known = this.seen.get(field);
    if (!known) {
      if (this.addSpelled(field)) return;
      known = [field, isGap(field)];
      if (this.seen.size < REMEMBERED_KEYS) this.seen.set(field, known);
    }
    this.texts += Number(!known[1]);
    this.cells.push(known[0]);
  }

  private addSpelled(field: string): boolean {
    if (THREE_PLACES.test(field)) this.firstAmbiguous ??= this.cells.length;
    else {
      const point = spelledNumber(field, ".");
      const comma = spelledNumber(field, ",");
      if (Number.isNaN(point) && Number.isNaN(comma)) return false;
      if (Number.isNaN(comma)) this.votes["."]++;
      else if (Number.isNaN(point)) this.votes[","]++;
      else if (point !== comma) this.firstAmbiguous ??= this.cells.length;
    }
    this.numbers++;
    this.spelled.push(this.cells.length);
    this.cells.push(field);
    return true;
  }

  /** The first cell that has two readings, with its row. */
  get ambiguous(): { row: number; text: string } | undefined {
    const row = this.firstAmbiguous;
    return row === undefined ? undefined : { row, text: this.cells[row] as string };
  }

  /** A cell that only the other mark can read is read that way. Returns the currency signs met. */
  convert(mark: DecimalMark): Set<string> {
    const currencies = new Set<string>();
    for (const row of this.spelled) {
      const text = this.cells[row] as string;
      if (mark === "." && THREE_PLACES.test(text)) {
        this.cells[row] = Number(text);
        continue;
      }
      let value = spelledNumber(text, mark);
      if (Number.isNaN(value)) value = spelledNumber(text, mark === "." ? "," : ".");
      // Where the text already reads as that number it stays: "007" may be a class, 20 digits a code.
      if (value !== cellNumber(text)) this.cells[row] = value;
      const currency = currencyOf(text);
      if (currency) currencies.add(currency);
    }
    return currencies;
  }
}

function majority(votes: Votes): DecimalMark | undefined {
  if (votes["."] === votes[","]) return undefined;
  return votes["."] > votes[","] ? "." : ",";
}

/** With no other evidence, the delimiter settles only what its users would never write otherwise. */
function markOfDelimiter(text: string, delimiter: string): DecimalMark | undefined {
  if (delimiter === ";") return text.includes(",") ? "," : undefined;
  return text.includes(".") ? "." : undefined;
}

/** Converts the readers' cells in place, and adds what it assumed to the table's notes. */
export function convertNumbers(
  table: Required<Table>,
  readers: ColumnReader[],
  delimiter: string,
  decimal: DecimalMark | undefined,
): void {
  const fileVotes: Votes = { ".": 0, ",": 0 };
  for (const { votes, isNumeric } of readers) {
    const mark = majority(votes);
    if (mark && isNumeric) fileVotes[mark]++;
  }
  readers.forEach((reader, j) => {
    const { votes, ambiguous } = reader;
    const name = show(table.names[j]);
    const matters = reader.isNumeric && !table.roles.drop?.includes(table.names[j]);
    let mark = decimal ?? majority(votes) ?? majority(fileVotes);
    if (!mark && ambiguous && matters) {
      const readings = `${spelledNumber(ambiguous.text, ".")} or ${spelledNumber(ambiguous.text, ",")}`;
      const problem = `${show(ambiguous.text)} in column ${name} could be ${readings}`;
      mark = markOfDelimiter(ambiguous.text, delimiter);
      if (!mark)
        throw malformed(table.lines[ambiguous.row], `${problem}; set the option decimal to "." or ","`);
      if (mark === ",")
        table.notes.push(`${problem}; read it with a decimal comma (see the option decimal).`);
    }
    const currencies = [...reader.convert(mark ?? ".")];
    if (!matters) return;
    if (votes["."] > 0 && votes[","] > 0) {
      table.notes.push(`Column ${name} mixes decimal points and decimal commas; read both as decimal marks.`);
    }
    if (currencies.length > 1) {
      table.notes.push(`Column ${name} mixes ${currencies.join(" and ")}; read the amounts unconverted.`);
    }
  });
}
