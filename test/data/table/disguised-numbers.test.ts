// Numbers that come as text or as objects, in a file and in records alike.
import { describe, expect, test } from "vitest";
import { spelledNumber } from "../../../src/data/table/spelled-numbers.ts";
import { fitSync, Model, parseCsv } from "../../../src/index.ts";
import { expectClose, expectError } from "../../support.ts";

/** As decimal.js and Prisma give a number: digits in fields of its own, and a way to print them. */
class Decimal {
  constructor(value) {
    this.d = [...String(value)];
  }
  toString() {
    return this.d.join("");
  }
}

const amounts = Array.from({ length: 60 }, (_, i) => (((i * 7919) % 9001) * 125 - 400_000) / 100);
const table = (spell, values = amounts) =>
  values.map((x, i) => ({ x: spell(x, i), noise: i % 7, y: x > 1500 !== (i % 11 === 0) ? "hi" : "lo" }));
const asCsv = (records) =>
  parseCsv(
    [Object.keys(records[0]), ...records.map(Object.values)]
      .map((row) => row.map((cell) => `"${String(cell).replaceAll('"', '""')}"`))
      .join("\n"),
  );
const fit = (data, options) => fitSync(data, { label: "y", ...options });
const money = (locale, currency, currencyDisplay) => (x) =>
  x.toLocaleString(locale, { style: "currency", currency, currencyDisplay });
const dollars = money("en-US", "USD");
const twoDigits = (value) => String(Math.floor(value) % 60).padStart(2, "0");

describe.each([
  ["records", (records) => records],
  ["a file", asCsv],
])("in %s", (_, hold) => {
  const clean = fit(table((x) => x));

  test.each([
    ["an apostrophe before a minus sign", (x) => (x < 0 ? `'${x}` : x)],
    ["a formula's quotes", (x) => `="${x}"`],
    ["dollars", dollars],
    ["a currency code", money("en-US", "USD", "code")],
    ["euros in Germany", money("de", "EUR")],
    ["a currency code in Germany", money("de", "EUR", "code")],
    ["reais", money("pt-BR", "BRL")],
    ["kronor", money("sv", "SEK")],
    ["grouped digits", (x) => x.toLocaleString("en")],
    ["German digits, of which some read two ways", (x) => x.toLocaleString("de")],
    ["Fortran's exponent", (x) => x.toExponential(7).replace("e", "D")],
  ])("numbers with %s give the clean model", (_, spell) => {
    const records = table(spell);
    const model = Model.fromJSON(JSON.stringify(fit(hold(records))));
    expect(model.weights).toEqual(clean.weights);
    expect(model.decisionFunction(hold(records))).toEqual(clean.decisionFunction(table((x) => x)));
  });

  test("durations are seconds", () => {
    const seconds = amounts.map((x) => Math.floor(x + 4000));
    const clock = (s) => `${Math.floor(s / 3600)}:${twoDigits(s / 60)}:${twoDigits(s)}`;
    const plain = table((s) => s, seconds);
    expect(fit(hold(table(clock, seconds))).predictProba(plain)).toEqual(fit(plain).predictProba(plain));
  });

  test("a few recurring times are categories, unless numeric names them", () => {
    const data = hold(table((_, i) => `${9 + (i % 2)}:30`));
    expect(fit(data).featureNames).toEqual(["x=10:30", "x=9:30", "noise"]);
    expect(fit(data, { numeric: ["x"] }).featureNames).toEqual(["x", "noise"]);
  });

  test("a few recurring numbers in quotes are numbers, and postcodes are not", () => {
    expect(fit(hold(table((_, i) => `="${i % 3}"`))).featureNames).toEqual(["x", "noise"]);
    expect(fit(hold(table((_, i) => `="0123${i % 2}"`))).featureNames).toHaveLength(3);
  });

  test("mixed currencies get one note", () => {
    const { notes } = fit(hold(table((x, i) => `${i % 2 ? "$" : "€"}${x}`))).report;
    expect(notes).toEqual(['Column "x" mixes € and $; read the amounts unconverted.']);
  });

  test("the example in a message is a cell that has the fault", () => {
    const typo = table((x, i) => (i === 20 ? "12O.5" : i === 3 ? `'${x}` : x));
    expectError(() => fit(hold(typo)), "INVALID_DATA", /"12O.5" in column "x" is not a number, but 59/);
    const units = table((x, i) => (i < 10 ? (i + 199.1).toFixed(2) : `${Math.abs(x)} mm`));
    expect(fit(hold(units)).report.notes[0]).toMatch(/"x": values such as "[\d.]+ mm" are not/);
    const codes = table((x, i) => (i === 20 ? "USD 12O.5" : `USD ${x}`));
    expect(fit(hold(codes)).report.notes[0]).toMatch(/"x": values such as "USD 12O.5" are not/);
  });

  test("a label in disguise is a number to the squared loss", () => {
    const [plain, disguised] = [(x) => x, (x) => `USD ${x}`].map((spell) => hold(table(spell)));
    const model = fit(disguised, { label: "x", loss: "squared" });
    expect(model.evaluate(disguised)).toEqual(fit(plain, { label: "x", loss: "squared" }).evaluate(plain));
  });
});

test.each([
  ["1:02:03.5", 3723.5],
  ["-0:30", -30],
  ["125:00", 7500],
  ["2 days 01:00:00", 176_400],
  ["1 day, 0:00:01", 86_401],
  ["1.5d3", 1500],
  ["-US$ 1,200.5", -1200.5],
  ["(CHF 1’200.50)", -1200.5],
  ...["1d6", "16:9", "1:75", "SKU 100", "MAY 12", "1.2.3", "'", "USD", "1,234"].map((text) => [text, NaN]),
])("%s is %d", (text, value) => {
  expect(spelledNumber(text)).toBe(value);
});

test("decimal objects and one-byte buffers are numbers, and labels", () => {
  const boxed = amounts.map((x, i) => ({
    x: new Decimal(i === 5 ? NaN : x),
    bit: Buffer.of(i % 2),
    y: Buffer.of(+(x > 0)),
  }));
  const plain = amounts.map((x, i) => ({ x: i === 5 ? null : x, bit: i % 2, y: +(x > 0) }));
  const model = fit(boxed);
  expect([model.featureNames, model.classes]).toEqual([
    ["x", "bit"],
    [0, 1],
  ]);
  expect(model.predictProba(boxed)).toEqual(fit(plain).predictProba(plain));
});

test("a model reads 1,234 as its training rows did, and refuses it if they did not show how", () => {
  const score = (data, x) => fit(data).decisionFunction({ x, noise: 0 });
  const [german, plain] = [table((x) => x.toLocaleString("de")), table((x) => x)];
  expect(score(table(dollars), "1,234")).toEqual(score(plain, 1234));
  expect(score(asCsv(table(dollars)), "1,234")).toEqual(score(plain, 1234));
  expect(score(german, "1,234")).toEqual(score(plain, 1.234));
  expect(score(german, "1.234")).toEqual(score(plain, 1234));
  expect(score(asCsv(german), "1.234")).toEqual(score(plain, 1.234));
  expect(score(plain, "$1,234.00")).toEqual(score(plain, 1234));
  expectError(() => score(plain, "1,234"), "INVALID_DATA", /"1,234" .* not a number with one reading/);
  const whole = fit(table((x) => Math.round(x).toLocaleString("en")));
  expect(whole.report.notes).toEqual(['In column "x", read "-4,000" as -4000.']);
});

test("a model's categories still match texts that spell numbers", () => {
  const records = table((x) => dollars(Math.round(x / 2000)));
  const model = fit(records);
  expect(model.featureNames).toContain("x=$1.00");
  expect(model.evaluate(records).accuracy).toBeGreaterThan(0.85);
});

describe("a column named in numeric", () => {
  const numeric = ["x"];

  test.each([
    ["an object", (x, i) => (i === 7 ? { value: x } : x), /row 7: an object in column "x" is not a number/],
    ["a longer buffer", () => Buffer.of(1, 2), /row 0: an object in column "x"/],
    ["text alone", (x, i) => (i ? `${x} mm` : null), /row 1: "[\d.]+ mm" in column "x" is not a number/],
  ])("is refused for %s", (_, spell, message) => {
    expectError(() => fit(table(spell), { numeric }), "INVALID_DATA", message);
  });

  test("refuses an object when predicting too", () => {
    const model = fit(table(dollars), { numeric });
    expectError(() => model.predict({ x: {}, noise: 0 }), "INVALID_DATA", /row 0: an object in column "x"/);
  });

  test("reads booleans as 0 and 1", () => {
    const [flags, bits] = [(x) => x > 0, (x) => +(x > 0)].map((spell) => fit(table(spell), { numeric }));
    expect(flags.weights).toEqual(bits.weights);
  });

  test.each([
    [5, "has only one value"],
    [null, "is empty"],
  ])("is kept if every cell is %s, and gets its scale once it varies", (cell, why) => {
    const options = { numeric, tolerance: 1e-9 };
    const warmStart = fit(
      table(() => cell),
      options,
    );
    expect([warmStart.featureNames, warmStart.weights[0]]).toEqual([["x", "noise"], 0]);
    expect(warmStart.report.notes).toContain(`Column "x" ${why}, so it adds nothing.`);
    const later = table((x) => x);
    const [warm, cold] = [{ warmStart }, {}].map((start) => fit(later, { ...options, ...start }));
    expectClose(warm.decisionFunction(later), cold.decisionFunction(later), 1e-5);
  });
});

test.each([3, 300])("versions that are one number get a note, in a file of %d rows of each", (copies) => {
  const { notes } = fit(parseCsv(`x,y\n${"3.1,a\n3.1,a\n3.10,b\n3.2,b\n".repeat(copies)}`)).report;
  expect(notes[0]).toMatch(/numeric column "x", read "3.10" as other spellings of "3.1"/);
});
