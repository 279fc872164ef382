// However a table is saved, it must give what its records give.
import fc from "fast-check";
import { expect, test } from "vitest";
import { encodeBlocks } from "../../../../src/data/encoding.ts";
import { prepareTraining } from "../../../../src/data/training.ts";
import { fitSync, parseCsv, SredaError } from "../../../../src/index.ts";
import { createRandom } from "../../../../src/random.ts";
import { customers, toCsv } from "../../table/samples.ts";

const oneOf = (random, choices) => choices[Math.floor(random() * choices.length)];
const KINDS = {
  whole: (random) => Math.floor(random() * 12),
  decimal: (random) => Math.round(random() * 2e4 - 1e4) / 100,
  large: (random) => Math.round(random() * 9e7) / 10,
  gappy: (random) => (random() < 0.25 ? null : Math.round(random() * 500) / 10),
  word: (random) => oneOf(random, ["red", "green", "café €"]),
  phrase: (random) => oneOf(random, ["a, b", 'say "hi"', "x;y", "two\nlines", null]),
};

const tables = fc
  .record({
    kinds: fc.array(fc.constantFrom(...Object.keys(KINDS)), { minLength: 1, maxLength: 6 }),
    rows: fc.integer({ min: 12, max: 40 }),
    classes: fc.constantFrom(["no", "yes"], [0, 1], ["a", "b", "c"]),
    labelFirst: fc.boolean(),
    seed: fc.nat(),
  })
  .map(({ kinds, rows, classes, labelFirst, seed }) => {
    const random = createRandom(seed);
    return Array.from({ length: rows }, (_, i) => {
      const cells = Object.fromEntries(
        kinds.map((kind, j) => [`${kind} ${"abcdef"[j]}`, KINDS[kind](random)]),
      );
      const target = classes[i % classes.length];
      return labelFirst ? { target, ...cells } : { ...cells, target };
    });
  });

const forms = fc.record({
  delimiter: fc.constantFrom(",", ";", "\t", "|"),
  decimalComma: fc.boolean(),
  thousands: fc.boolean(),
  quoteAll: fc.boolean(),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
  lastLineEnd: fc.boolean(),
  encoding: fc.constantFrom("string", "utf8", "utf8-bom", "utf16le-bom", "utf16be-bom", "utf16le", "cp1252"),
  titles: fc.constantFrom([], [], ["Report"], ["Report", ""], ["Sales, north", "Printed Monday, 3 May", ""]),
  padTitles: fc.boolean(),
  emptyRows: fc.constantFrom("none", "blank", "delimiters"),
  header: fc.boolean(),
  spaces: fc.boolean(),
  shout: fc.boolean(),
  trailingDelimiter: fc.boolean(),
  gap: fc.constantFrom("", "NA", "?", "n/a", "NULL"),
});

function encode(text, encoding) {
  if (encoding === "string") return text;
  if (encoding === "cp1252") return Buffer.from(text.replaceAll("€", "\x80"), "latin1");
  const marked = encoding.endsWith("-bom") ? `\ufeff${text}` : text;
  const bytes = Buffer.from(marked, encoding.startsWith("utf8") ? "utf8" : "utf16le");
  return encoding.startsWith("utf16be") ? bytes.swap16() : bytes;
}

function write(records, form) {
  const names = Object.keys(records[0]);
  const number = (value) =>
    value.toLocaleString(form.decimalComma ? "de" : "en", { useGrouping: form.thousands });
  const field = (cell, row) => {
    let text = cell === null ? form.gap : typeof cell === "number" ? number(cell) : cell;
    if (form.shout && row % 7 === 0) text = text.toUpperCase();
    if (form.quoteAll || /["\n]/.test(text) || text.includes(form.delimiter)) {
      text = `"${text.replaceAll('"', '""')}"`;
    }
    return form.spaces ? ` ${text} ` : text;
  };
  const line = (cells, row) =>
    cells.map((cell) => field(cell, row)).join(form.delimiter) +
    (form.trailingDelimiter ? form.delimiter : "");
  const padded = (text) => line([text, ...names.slice(1).fill("")], 1);
  const lines = records.map((record, i) => line(Object.values(record), i + 1));
  if (form.emptyRows !== "none") lines.splice(3, 0, form.emptyRows === "blank" ? "" : padded(""));
  if (form.header) {
    const titles = form.titles.map((title) => (form.padTitles ? padded(title) : title));
    lines.unshift(...titles, line(names, 0));
  }
  return encode(lines.join(form.lineEnd) + (form.lastLineEnd ? form.lineEnd : ""), form.encoding);
}

const RUNS = 400;

test("any mix of forms gives the records' matrix and labels, or an error that names an option", () => {
  let refused = 0;
  const property = fc.property(tables, forms, (records, form) => {
    const expected = prepareTraining(records, { label: "target", numericLabels: false });
    const file = write(records, form);
    const label = form.header ? "target" : Object.keys(records[0]).indexOf("target");
    try {
      const read = prepareTraining(parseCsv(file, { label }), { numericLabels: false });
      expect(read.matrix).toEqual(expected.matrix);
      expect(read.targets).toEqual(expected.targets);
      expect(read.classes).toEqual(expected.classes);
      const { rows, columns, values, sparse } = expected.matrix;
      const { blocks } = encodeBlocks(parseCsv(file).features, expected.encoding);
      expect([...blocks]).toEqual([{ rows, columns, values, sparse }]);
    } catch (error) {
      if (!(error instanceof SredaError && /set the option/.test(error.message))) throw error;
      refused++;
    }
  });
  fc.assert(property, { seed: 1, numRuns: RUNS });
  expect(refused).toBeLessThan(RUNS / 50);
});

test("a damaged file gives a model or a SredaError", () => {
  const clean = toCsv(customers(15));
  const debris = fc.constantFrom(
    "",
    '"',
    ",",
    ";",
    "\n",
    "\r",
    "\t",
    " ",
    "\0",
    "1e999",
    "é",
    "-",
    "Total",
    "```",
  );
  const edits = fc.array(fc.tuple(fc.nat(clean.length), fc.nat(60), debris), { minLength: 1, maxLength: 4 });
  const outcomes = new Set();
  const property = fc.property(edits, (list) => {
    const text = list.reduce(
      (t, [at, cut, put]) => t.slice(0, at) + put + t.slice(at + (cut > 30 ? 0 : cut)),
      clean,
    );
    try {
      const data = parseCsv(text, { label: -1 });
      expect(fitSync(data).predict(data)).toHaveLength(data.features.rows);
      outcomes.add("model");
    } catch (error) {
      if (!(error instanceof SredaError)) throw error;
      outcomes.add(error.code);
    }
  });
  fc.assert(property, { seed: 2, numRuns: RUNS });
  expect([...outcomes]).toEqual(expect.arrayContaining(["model", "PARSE_ERROR", "INVALID_DATA"]));
});

test("any short text gives a rectangular table or a SredaError", () => {
  const pieces = fc.constantFrom(...'ab12,,;\t|\n\n" .-#', "NA", "1,5", "sep=;", "Total", "```");
  const options = fc.record(
    { header: fc.boolean(), skip: fc.nat(2), quotes: fc.boolean() },
    { requiredKeys: [] },
  );
  const property = fc.property(fc.array(pieces, { maxLength: 30, size: "max" }), options, (parts, given) => {
    try {
      const { names, cells, rows } = parseCsv(parts.join(""), given).features;
      expect(cells.map((column) => column.length)).toEqual(names.map(() => rows));
    } catch (error) {
      if (!(error instanceof SredaError)) throw error;
    }
  });
  fc.assert(property, { seed: 3, numRuns: 5 * RUNS });
});
