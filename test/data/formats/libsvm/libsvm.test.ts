import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LibsvmParser } from "../../../../src/data/formats/libsvm/libsvm.ts";
import { fitSync, parseLibsvm, SredaError } from "../../../../src/index.ts";

const CLEAN = "1 1:0.5 3:-2\n-1 2:7\n1 1:1e-3 2:4 3:1\n";
const utf16 = (text) => Buffer.from(text, "utf16le");

function dense(text) {
  const { rows, columns, indptr, indices, values } = parseLibsvm(text).features;
  return Array.from({ length: rows }, (_, i) => {
    const row = Array(columns).fill(0);
    for (let k = indptr[i]; k < indptr[i + 1]; k++) row[indices[k]] = values[k];
    return row;
  });
}

/** The result, or the SredaError's code and message. Any other error fails the test. */
function outcome(parse) {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof SredaError)) throw error;
    return `${error.code} ${error.message}`;
  }
}

describe("rows", () => {
  test("the clean file", () => {
    expect(dense(CLEAN)).toEqual([
      [0.5, 0, -2],
      [0, 7, 0],
      [0.001, 4, 1],
    ]);
    expect([...parseLibsvm(CLEAN).labels]).toEqual([1, -1, 1]);
  });

  test.each([
    ["comment lines", `# 1 9:9\n${CLEAN}#end`],
    ["comments after a row", CLEAN.replaceAll("\n", " # é 9:9\n")],
    ["a comment with no space before it", CLEAN.replaceAll("\n", "#x\n")],
    ["blank lines", `\n${CLEAN.replaceAll("\n", "\n \n\n")}`],
    ["query ids", CLEAN.replace(/^(\S+)/gm, "$1 qid:4")],
    ["tabs", CLEAN.replaceAll(" ", "\t")],
    ["no-break spaces", CLEAN.replaceAll(" ", "\u00a0")],
    ["leading and trailing spaces", CLEAN.replaceAll("\n", "  \n ")],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR alone", CLEAN.replaceAll("\n", "\r")],
    ["no last line end", CLEAN.trimEnd()],
    ["padded indices and signed labels", CLEAN.replace(/ (\d):/g, " 0000000000$1:").replace(/^1/gm, "+1.0")],
    ["a byte-order mark", `\ufeff${CLEAN}`],
    ["an ArrayBuffer", new TextEncoder().encode(CLEAN).buffer],
    ["UTF-16LE", utf16(`\ufeff${CLEAN}`)],
    ["UTF-16BE", utf16(`\ufeff${CLEAN}`).swap16()],
    ["UTF-16 with no mark", utf16(CLEAN)],
  ])("%s: the same as the clean file", (_, source) => {
    expect(parseLibsvm(source)).toEqual(parseLibsvm(CLEAN));
  });

  test("a label alone is a row of zeros", () => {
    expect(dense("1\n-1 2:3")).toEqual([
      [0, 0],
      [0, 3],
    ]);
  });

  test("indices in any order", () => {
    expect(dense("1 2:5 1:2")).toEqual([[2, 5]]);
  });
});

describe("columns", () => {
  const model = fitSync(parseLibsvm("1 1:7 2:3\n-1 1:1 2:4"));

  test("a file that counts from 1 has no column 0", () => {
    expect(dense("1 1:7 2:3")).toEqual([[7, 3]]);
    expect(
      model.predict([
        [7, 3],
        [1, 4],
      ]),
    ).toEqual([1, -1]);
  });

  test("a model remembers its training file's index base", () => {
    const fromZero = fitSync(parseLibsvm("1 0:1\n-1 1:1"));
    expect(fromZero.decisionFunction(parseLibsvm("-1 1:1"))).toEqual(fromZero.decisionFunction([[0, 1]]));
    expect(fromZero.predict(parseLibsvm("-1 1:1"))).toEqual([-1]);
  });

  test("absent columns are 0, and unknown ones are ignored", () => {
    expect(model.decisionFunction(parseLibsvm("1 1:2"))).toEqual(model.decisionFunction([[2, 0]]));
    expect(model.decisionFunction(parseLibsvm("1 1:2 2:1 9:5"))).toEqual(model.decisionFunction([[2, 1]]));
  });
});

describe("refusals", () => {
  test.each([
    ["1 1:2 1:5", "1:5"],
    ["1 1:2x", "1:2x"],
    ["1 1:nan", "1:nan"],
    ["1 1:1e999", "1:1e999"],
    ["1 1:2 3", "3"],
    ["-1 2:", "2:"],
    ["1:2 2:1", "1:2"],
    ["1 -1:2", "-1:2"],
    ["1 1:2,5", "1:2,5"],
    ["1,2 1:1", "1,2"],
  ])("%s names its line and token", (line, token) => {
    const prefix = `PARSE_ERROR line 3: "${token}" `;
    expect(outcome(() => parseLibsvm(`1 1:1\r\n# remark\n${line}`))).toContain(prefix);
  });

  test.each(["1 4294967297:1", "1 2000000000:1", "1 16777217:1", "1 0:1 16777216:1"])(
    "%s names the column limit",
    (text) => expect(outcome(() => parseLibsvm(text))).toMatch(/^TOO_LARGE .*limit of 16777216 columns/),
  );

  test.each([
    ["", /empty/],
    ["# only a remark\n", /empty/],
    ["<!DOCTYPE html><title>404</title>", /HTML/],
    [Buffer.from("BZh91AY&SY\x01\x02"), /bz2/],
    [42, /text or bytes/],
  ])("says what %j is", (source, message) => expect(outcome(() => parseLibsvm(source))).toMatch(message));

  test("an endless token is named", () => {
    expect(outcome(() => parseLibsvm(`1 1:1\n1 2:${"7".repeat(1e6)}`))).toMatch(
      /line 2: "2:777.*without a space/,
    );
  });
});

describe("numbers have the bits of Number()", () => {
  function expectSameBits(texts) {
    const { features, labels } = parseLibsvm(texts.map((text) => `${text} 1:${text}`).join("\n"));
    const differs = (text, i) =>
      !Object.is(features.values[i], Number(text)) || !Object.is(labels[i], Number(text));
    expect(texts.filter(differs)).toEqual([]);
  }
  const sample = (arbitrary) => fc.sample(arbitrary, { seed: 1, numRuns: 10_000 });

  test("known hard cases", () => {
    const texts = `0.30000000000000004 1e-320 1.7E+308 .5 +2 5. -0 0e999 1e-999 4.9e-324 2.2250738585072011e-308
      9007199254740993 9007199254740993.0000000000000001 1e23 8.41e21 0.${"0".repeat(400)}1e400`;
    expectSameBits(texts.split(/\s+/));
  });

  test("doubles as programs print them", () => {
    const doubles = fc.oneof(
      fc.double({ min: -1e308, max: 1e308, noNaN: true }),
      fc.float({ noNaN: true, noDefaultInfinity: true }),
    );
    expectSameBits(sample(doubles).flatMap((x, i) => [String(x), x.toExponential(1 + (i % 24))]));
  });

  test("any digits and exponent", () => {
    expectSameBits(
      sample(fc.stringMatching(/^[+-]?\d{1,22}(\.\d{0,22})?([eE][+-]?1?\d{1,2})?$/, { size: "max" })),
    );
  });

  test("halfway between two doubles, and just to each side", () => {
    const ties = sample(fc.bigInt(2n ** 52n, 2n ** 53n - 1n)).flatMap((mantissa, i) => {
      const places = i % 12;
      const digits = (2n * mantissa + 1n) * 5n ** BigInt(places);
      return [digits - 1n, digits, digits + 1n].map((near) => `${near}e-${places}`);
    });
    expectSameBits(ties);
  });
});

describe("seeded fuzzing", () => {
  const piece = fc.constantFrom(
    ..."1|-1|0|12|.|e|+|:|1:1|2:0.25|3:1e-320|qid:3|#| | | |\t|\n|\n|\r|\r\n|\u00a0|x|\0".split("|"),
  );
  const soup = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(""));
  const damaged = fc
    .tuple(fc.nat(3 * CLEAN.length), fc.nat(3), soup)
    .map(([at, cut, insert]) => CLEAN.repeat(3).slice(0, at) + insert + CLEAN.repeat(3).slice(at + cut));

  /** The format by its definition, or undefined where the text breaks it. */
  function reference(text) {
    const number = (token) => (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/.test(token) ? Number(token) : NaN);
    const rows = text.split(/[\r\n]/).flatMap((line) => {
      const [label, ...tokens] = line
        .split("#")[0]
        .split(/\s/)
        .filter((token) => !/^(qid:\d+)?$/.test(token));
      const entries = tokens.map((token) => /^(\d+):(.*)$/.exec(token)?.slice(1).map(number) ?? [NaN]);
      return label ? { label: number(label), entries: entries.sort((a, b) => a[0] - b[0]) } : [];
    });
    const isSound = ({ label, entries }) =>
      [label, ...entries.flat()].every(Number.isFinite) &&
      entries.every(([index], k) => index !== entries[k - 1]?.[0] && index <= 2 ** 24);
    return rows.length > 0 && rows.every(isSound) ? rows : undefined;
  }

  function asRows({ labels, features: { indptr, indices, values, indexBase } }) {
    const entries = Array.from(indices, (index, k) => [index + indexBase, values[k]]);
    return Array.from(labels, (label, i) => ({ label, entries: entries.slice(indptr[i], indptr[i + 1]) }));
  }

  test("damaged text is read as the definition reads it, or refused", () => {
    const property = fc.property(damaged, (text) => {
      const parsed = outcome(() => parseLibsvm(text));
      expect(typeof parsed === "string" ? undefined : asRows(parsed)).toEqual(reference(text));
    });
    fc.assert(property, { seed: 2, numRuns: 1500 });
  });

  test("any bytes give a result or a SredaError", () => {
    const property = fc.property(fc.uint8Array({ maxLength: 40 }), fc.nat(CLEAN.length), (bytes, at) => {
      const parsed = outcome(() => parseLibsvm(Buffer.concat([Buffer.from(CLEAN.slice(0, at)), bytes])));
      return typeof parsed === "string" || parsed.features.values.every(Number.isFinite);
    });
    fc.assert(property, { seed: 3, numRuns: 500 });
  });

  test("where chunks and windows end changes neither the result nor the error", () => {
    const sizes = [fc.integer({ min: 1, max: 20 }), fc.integer({ min: 100, max: 130 })];
    const property = fc.property(damaged, fc.boolean(), ...sizes, (text, wide, chunk, window) => {
      const bytes = wide ? utf16(text.repeat(3)) : Buffer.from(text.repeat(3));
      const parse = (chunkBytes, windowBytes) => {
        // With and without the length, from which the arrays are sized.
        const parser = new LibsvmParser(
          wide ? "utf-16le" : "utf-8",
          bytes.length * (chunkBytes % 2),
          windowBytes,
        );
        for (let at = 0; at < bytes.length; at += chunkBytes)
          parser.push(bytes.subarray(at, at + chunkBytes));
        return parser.finish();
      };
      expect(outcome(() => parse(chunk, window))).toEqual(outcome(() => parse(bytes.length, 4096)));
    });
    fc.assert(property, { seed: 4, numRuns: 1000 });
  });
});
