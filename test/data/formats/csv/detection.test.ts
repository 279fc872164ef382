import { describe, expect, test } from "vitest";
import { fitSync, parseCsv } from "../../../../src/index.ts";
import { expectError } from "../../../support.ts";

const firstRow = (text, options) => parseCsv(text, options).features.cells.map(([cell]) => cell);

describe("columns between spaces", () => {
  test.each([
    ["numbers", "1.5 2.0 3.1\n2.5 1.0 4.2\n", [1.5, 2, 3.1]],
    ["lined up", "  1   20\n100    3\n", [1, 20]],
    ["with a tab and quotes", '18.5  8\t"red car"\n21.0  4\t"big\tvan"\n', [18.5, 8, "red car"]],
    ["with commas in quotes", '1 2 "a, b"\n3 4 "c"\n5 6 "d"\n', [1, 2, "a, b"]],
    ["with decimal commas", "1,5 2,5 3,1\n2,5 1,0 4,2\n", [1.5, 2.5, 3.1]],
    ["under a header", "size colour\n1.5 red\n2 blue\n", [1.5, "red"]],
    ["that could be thousands, under a header", "a b\n1 234\n2 500\n", [1, 234]],
    ["of text alone", "a b c\nx y z\nx u v\n", ["x", "y", "z"]],
    ["as R writes them", '"x" "y"\n"1" 1.5 "a"\n"2" 2.5 "b"\n', [1, 1.5, "a"]],
  ])("%s", (_, text, row) => {
    expect(firstRow(text)).toEqual(row);
  });

  test("are found without a label, so a model predicts from them", () => {
    const model = fitSync(parseCsv("1.5 2 3.1\n2.5 1 4.2\n3.5 4 6.9\n4.5 3 7.7\n", { label: -1 }), {
      loss: "squared",
    });
    expect(model.predict(parseCsv("2.5 1\n4 3\n"))).toEqual(
      model.predict([
        [2.5, 1],
        [4, 3],
      ]),
    );
  });

  test.each([
    ["city\nNew York\nLos Angeles\n", ["New York"]],
    ["full name\nAda King\nAlan Kay\n", ["Ada King"]],
    ["length\n39.3 mm\n40.1 mm\n", ["39.3 mm"]],
    ["amount\n1 234\n2 500\n", [1234]],
    ["day\n3 May 2020\n4 May 2020\n", ["3 May 2020"]],
    ["place\tkind\n1.5 2.5\ta\n3.5 4.5\tb\n", ["1.5 2.5", "a"]],
    ["1 2,x\n3 4,x\n", ["1 2", "x"]],
    ["3 May 2020\t1\n4 May 2020\t2\n", ["3 May 2020", 1]],
  ])("are not seen in %j", (text, row) => {
    expect(firstRow(text)).toEqual(row);
  });
});

describe("a header that is one name short", () => {
  test.each([
    ["numbers", ["1", "2", "3", "4"]],
    ["shuffled numbers", ["17", "3", "8", "5"]],
    ["names", ["Mazda RX4", "Datsun 710", "Valiant", "Fiat 128"]],
  ])("stands above row names: %s", (_, names) => {
    const text = `"x","y"\n${names.map((name, i) => `"${name}",${i}.5,"${i < 2 ? "a" : "b"}"`).join("\n")}`;
    const model = fitSync(parseCsv(text, { label: "y" }));
    expect(model.featureNames).toEqual(["x"]);
    expect(model.report.notes[0]).toMatch(/row names/);
    expect(model.evaluate(parseCsv(text)).accuracy).toBe(1);
  });

  test.each([
    ["decimal commas", "price,y\n752,49,a\n13,5,b\n20,1,a\n"],
    ["a first column that repeats", "x,y\n1,2.5,a\n1,3.5,b\n2,4.5,a\n"],
  ])("is an error above %s", (_, text) => {
    expectError(() => parseCsv(text), "PARSE_ERROR", /line 1: the row has 2 fields/);
  });
});

describe("a label whose name is one of its classes", () => {
  const text = "x,y\n1,n\n2,n\n5,y\n6,y\n";

  test.each([
    ["the reader", () => fitSync(parseCsv(text, { label: "y" }))],
    ["fit", () => fitSync(parseCsv(text), { label: "y" })],
  ])("shows the header to %s", (_, fit) => {
    const model = fit();
    expect([model.featureNames, model.classes, model.report.notes]).toEqual([["x"], ["n", "y"], []]);
    expect(model.predict(parseCsv(text))).toEqual(["n", "n", "y", "y"]);
    expect(model.evaluate(parseCsv(text)).accuracy).toBe(1);
  });

  test("shows it in a table of text", () => {
    expect(parseCsv("colour,y\nred,y\nblue,n\n", { label: "y" }).labels).toEqual(["y", "n"]);
  });
});

test("ARFF is named, with the option that reads its rows", () => {
  const text = "% Iris\n@RELATION iris\n@attribute x real\n@attribute y {a,b}\n\n@DATA\n1.5,a\n2.5,b\n";
  expectError(() => parseCsv(text), "PARSE_ERROR", /ARFF.*skip to 6/);
  expect(parseCsv(text, { skip: 6 }).features.cells).toEqual([
    [1.5, 2.5],
    ["a", "b"],
  ]);
});

test("a mistyped column gets a suggestion", () => {
  expectError(
    () => parseCsv("income,age\n1,2\n", { label: "incme" }),
    "INVALID_OPTION",
    /did you mean "income"/,
  );
});

describe("a file of texts", () => {
  const texts = (spell, rows = 30) => Array.from({ length: rows }, (_, i) => spell(i));

  test.each([
    ["numbers", (i) => `call 555 ${1000 + i} now`],
    ["vectors as NumPy prints them", (i) => `[0.${i} 0.2  -0.3 0.5 0.1]`],
    ["commas", (i) => `well, order ${i}, again`],
  ])("with %s is split at its tabs, header or none", (_, spell) => {
    const body = texts((i) => `${spell(i)}\t${i % 2 ? "ham" : "spam"}\n`).join("");
    for (const header of ["", "text\tlabel\n"])
      expect(parseCsv(header + body).features.cells[0]).toEqual(texts(spell));
  });

  test.each([(i) => `where is my card ${i}`, (i) => `送餐很快味道也很不错${i}`])(
    "has no header where the first row is one of them, though its class does not recur",
    (spell) => {
      const body = texts((i) => `${spell(i)},class ${"abcdefghij"[i && 1 + (i % 9)]}\n`).join("");
      expect(parseCsv(body, { label: 1 }).features.cells[0]).toEqual(texts(spell));
      expect(parseCsv(`What did they say?,Kind\n${body}`, { label: "kind" }).features.rows).toBe(30);
    },
  );

  test.each([
    [["call 555 1234 now"]],
    [["fine", "good", "late; cold", "tasty"]],
    [["a | b", "fine", "good", "c | d", "bad", "tasty"]],
  ])("in one column stays one column: %j", (cells) => {
    const { features } = parseCsv(`text\n${cells.join("\n")}\n`);
    expect([features.names, features.cells]).toEqual([["text"], [cells]]);
  });
});
