import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { splitWords } from "../../../../src/data/columns/text/terms.ts";
import { textKind } from "../../../../src/data/columns/text/text.ts";
import { prepareTraining } from "../../../../src/data/training.ts";
import { crossValidate, fitSync, Model } from "../../../../src/index.ts";
import { readDataset } from "../../../../src/node.ts";
import { dataPath, describeWithData } from "../../../real-data.ts";

const THINGS = ["parcel", "order", "delivery", "package", "box"];
const REMARKS = {
  good: ["arrived early, thanks", "is lovely 😀", "was perfect", "made my day"],
  late: ["has not arrived", "is still missing", "was delayed again", "never came"],
  broken: ["is cracked", "came smashed 😡", "was damaged", "is in pieces"],
};
const messages = THINGS.flatMap((thing, i) =>
  Object.entries(REMARKS).flatMap(([label, remarks]) =>
    remarks.map((remark) => ({ message: `My ${thing} ${remark}`, label, shop: i % 2 ? "north" : "south" })),
  ),
);
const options = { label: "label", text: ["message"] };
const records = (texts) => texts.map((message, i) => ({ message, label: i % 2 }));
const ask = (model, ...texts) => model.predict(texts.map((message) => ({ message, shop: "north" })));
const inputOf = (model) => model.encoding.table.inputs.find(({ kind }) => kind === "text");

/** The word, and the 4-grams of the word between two spaces, less one that is all of that. */
function termsOf(word) {
  const padded = ` ${word} `;
  const grams = Array.from(padded.slice(3).split(""), (_, i) => padded.slice(i, i + 4));
  return [
    word,
    ...grams.filter((gram) => gram !== padded).map((gram) => `*${gram}*`.replace(/\* | \*/g, "")),
  ];
}

/** The features as they are defined, one text at a time and with nothing remembered. */
function plainFeatures(text, { terms, idf, scale }) {
  const words = splitWords(text);
  const all = [...words.flatMap(termsOf), ...words.slice(1).map((word, i) => `${words[i]} ${word}`)];
  return terms.map(
    (term, j) => Math.sqrt(all.filter((t) => t === term).length / all.length || 0) * idf[j] * scale,
  );
}

const dot = (a, b) => a.reduce((sum, value, j) => sum + value * b[j], 0);

describe("the features", () => {
  const text = fc.string({ unit: fc.constantFrom(..."aaaabb  é*ꪀ好😀!"), maxLength: 40 });

  test("are the same in training and in prediction as a plain reference gives", () => {
    fc.assert(
      fc.property(fc.array(text, { minLength: 1, maxLength: 8 }), text, (others, fresh) => {
        const texts = ["a bab", ...others];
        const { matrix, encoding } = prepareTraining(records(texts), { ...options, numericLabels: false });
        const [input] = encoding.table.inputs;
        const { indptr, indices } = matrix.sparse;
        let squares = 0;
        texts.forEach((one, i) => {
          const features = plainFeatures(one, input);
          const row = (array) => Array.from(array).slice(indptr[i], indptr[i + 1]);
          expect(row(indices)).toEqual([...features.keys()].filter((j) => features[j]));
          expect(row(matrix.values)).toEqual(features.filter(Boolean).map((v) => expect.closeTo(v, 12)));
          squares += dot(features, features);
        });
        expect(Math.sqrt(squares / texts.length)).toBeCloseTo(3, 5);

        const model = fitSync(records(texts), options);
        const score = model.intercepts[0] + dot(plainFeatures(fresh, input), model.weights);
        expect(model.decisionFunction({ message: fresh })[0]).toBeCloseTo(score, 10);
      }),
      { seed: 1, numRuns: 25 },
    );
  });

  test("have readable names, and weigh a term as scikit-learn's idf does", () => {
    const model = fitSync(messages, { ...options, drop: ["shop"] });
    const names = ["message:cracked", "message:not arrived", "message:cra*", "message:😀"];
    expect(model.featureNames).toEqual(expect.arrayContaining(names));
    const { terms, idf } = inputOf(model);
    terms.forEach((term, j) => {
      const holders = messages.filter(
        ({ message }) => plainFeatures(message, { terms: [term], idf: [1], scale: 1 })[0],
      );
      const exact = 1 + Math.log((1 + messages.length) / (1 + holders.length));
      expect(Math.abs(idf[j] / (/\S[ *]|\*\S/.test(term) ? 8 : 12) - exact)).toBeLessThan(0.25);
    });
  });

  test("are the same for a row of weight 2 as for two copies", () => {
    const weights = messages.map((_, i) => (i < 9 ? 2 : 1));
    const weighted = fitSync({ features: messages, weights }, options);
    expect(inputOf(weighted)).toEqual(inputOf(fitSync([...messages, ...messages.slice(0, 9)], options)));
  });

  test("share their amounts among the words that they came from", () => {
    const input = { terms: ["*hat", "chat", "chat hat"] };
    expect(textKind.contributions(input, [0, 1, 2], [3, 10, 100], "Chat hat, HAT")).toEqual([
      { name: "chat", amount: 1 + 10 + 50 },
      { name: "hat", amount: 2 + 50 },
    ]);
  });
});

describe("a column is read as text", () => {
  test("with no option, if no other column is left; identifiers stay out", () => {
    const rows = messages.map(({ message, label }, i) => ({ ticket: `T-${i}x${i}`, message, label }));
    const model = fitSync(rows, { label: "label" });
    expect(model.encoding.table.inputs.map(({ name }) => name)).toEqual(["message"]);
    expect(ask(model, "THE VASE IS CRACKED", "still delayed", "😀")).toEqual(["broken", "late", "good"]);
    expect(() => fitSync(rows, { label: "label", drop: ["message"] })).toThrow(/no column is left/);
  });

  test("beside another only if its option names it, which the note says", () => {
    const model = fitSync(messages, { label: "label" });
    expect(model.featureNames).toEqual(["shop=north", "shop=south"]);
    expect(model.report.notes.join()).toMatch(/Left out column "message".*the option text/);
    expect(fitSync(messages, options).featureNames).toEqual(
      expect.arrayContaining(["shop=north", "message:box"]),
    );
  });
});

describe("unusual texts", () => {
  test("two are enough", () => {
    expect(ask(fitSync(records(["awful", "great"]), options), "great!", "so awful")).toEqual([1, 0]);
  });

  test("one under two labels is undecided", () => {
    const model = fitSync(records(["same", "same"]), options);
    expect(model.predictProba({ message: "same" })[0][0]).toBeCloseTo(0.5, 6);
  });

  test("an empty one, and one with no known word, get the intercept", () => {
    const model = fitSync(records(["awful", "great", "", null, "bad"]), options);
    const scores = model.decisionFunction([{ message: "" }, { message: null }, {}, { message: "зло 😀" }]);
    expect([...scores]).toEqual(Array(4).fill(model.intercepts[0]));
    expect(() => fitSync(records(["", " "]), options)).toThrow(/"message": it is empty/);
  });

  test("a megabyte in one cell, as many words or as one", () => {
    const model = fitSync(records(["so awful ".repeat(2 ** 17), "great".repeat(2 ** 18)]), options);
    expect(ask(model, "awful", "great")).toEqual([0, 1]);
  });

  test("the names of JavaScript's own properties are words", () => {
    const model = Model.fromJSON(JSON.stringify(fitSync(records(["__proto__", "constructor"]), options)));
    expect(ask(model, "constructor", "__proto__")).toEqual([1, 0]);
  });

  test("numbers in a file are read as they were written", () => {
    const model = fitSync(records([404, "007"]), options);
    expect(model.featureNames).toEqual(expect.arrayContaining(["message:404", "message:007"]));
  });

  test("an object is an error that names its row", () => {
    expect(() => fitSync(records(["a", ["b"]]), options)).toThrow(
      'row 1: an array in column "message" is not text',
    );
  });
});

describe("a large vocabulary", () => {
  // Each Chinese character is a word, so 300 of them make 90,000 pairs.
  const characters = Array.from({ length: 300 }, (_, i) => String.fromCharCode(0x4e00 + i));
  const huge = characters.flatMap((first) => characters.map((second) => first + second)).join("");

  const learn = (all) => {
    const { encoding, notes } = prepareTraining(records(all), options);
    return { terms: encoding.table.inputs[0].terms, notes };
  };

  test("drops the terms that only one of many texts has", () => {
    const { terms, notes } = learn([huge, "seldom seen", ...Array(500).fill("seen")]);
    expect([terms.sort(), notes]).toEqual([termsOf("seen").sort(), []]);
  });

  test("is cut to the commonest terms and then those of the shortest texts, with a note", () => {
    const { terms, notes } = learn([huge, "seldom seen", "seen"]);
    expect(terms).toHaveLength(2 ** 16);
    expect(terms.slice(0, 4).sort()).toEqual(termsOf("seen").sort());
    expect(terms).toContain("seldom");
    expect(notes).toEqual(['Kept the 65536 commonest terms of column "message", which is the limit.']);
  });
});

describe("text works with", () => {
  const late = messages.map((row) => ({ ...row, label: Number(row.label === "late") }));

  test.each([
    ["the squared loss", { loss: "squared" }],
    ["the AUC loss", { loss: "auc" }],
    ["groups", { groups: "shop" }],
    ["a network", { hidden: [4] }],
    ["SREDA", { method: "sreda" }],
  ])("%s", (_, more) => {
    const model = fitSync(late, { ...options, ...more });
    const [delayed, lovely] = model.decisionFunction({
      message: ["delayed", "lovely"],
      shop: ["north", "north"],
    });
    expect(delayed).toBeGreaterThan(lovely);
  });

  test("a warm start, which adds terms and changes no earlier feature", () => {
    const first = fitSync(messages, options);
    const more = [...messages, { message: "a dented lid", label: "broken", shop: "north" }];
    const second = fitSync(more, { warmStart: first });
    expect(second.report.notes.join()).toMatch(/Added \d+ new terms of column "message"/);
    expect(ask(second, "dented lid")).toEqual(["broken"]);

    const earlier = new Map(first.featureNames.map((name, j) => [name, j]));
    const weights = Float64Array.from(
      first.classes.flatMap((_, k) =>
        second.featureNames.map((name) => first.weights[k * earlier.size + earlier.get(name)] ?? 0),
      ),
    );
    const widened = new Model({ ...first, encoding: second.encoding, weights });
    expect(widened.decisionFunction(more)).toEqual(first.decisionFunction(more));
  });

  test("crossValidate", async () => {
    const rows = messages.map(({ message, label }) => ({ message, label }));
    const { model } = await crossValidate(rows, { label: "label", folds: 3 });
    expect(ask(model, "smashed")).toEqual(["broken"]);
  });
});

describe("a saved model", () => {
  const model = fitSync(messages, options);

  test("gives the same scores", () => {
    expect(Model.fromJSON(JSON.stringify(model)).decisionFunction(messages)).toEqual(
      model.decisionFunction(messages),
    );
  });

  test.each([
    ["a repeated term", ({ terms }) => terms.fill(terms[0], 0, 2)],
    ["a term that is no string", ({ terms }) => terms.fill(0, 0, 1)],
    ["too few idfs", ({ idf }) => idf.pop()],
    ["a negative idf", ({ idf }) => idf.fill(-1)],
    ["no scale", (input) => delete input.scale],
  ])("with %s is refused", (_, damage) => {
    const saved = model.toJSON();
    damage(inputOf(saved));
    expect(() => Model.fromJSON(saved)).toThrow(expect.objectContaining({ code: "INVALID_MODEL" }));
  });
});

describeWithData("held-out accuracy with no option", () => {
  test.each([
    ["banking77", 0.91],
    ["emotion", 0.695],
    ["waimai", 0.885],
  ])("%s", async (name, least) => {
    const model = fitSync(await readDataset(dataPath(`text/${name}.csv.gz`)), { label: "label" });
    const { accuracy } = model.evaluate(await readDataset(dataPath(`text/${name}.t.csv.gz`)));
    expect(accuracy).toBeGreaterThanOrEqual(least);
  });
});
