// The panel "Fit your own data".
import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { guessGroups, guessLabel, guessLoss } from "../../playground/page/guess.ts";
import { describeColumn } from "../../playground/worker/columns.ts";
import { compact, fitSync, Model } from "../../src/index.ts";
import { LIBSVM, RECORDS, toCsv } from "../cli/sreda.ts";
import { describeInBrowser } from "../embedding/browser.ts";
import { consumer, folderOf, run } from "../embedding/consumer.ts";
import { choose, compare, downloadedBy, open, openPlayground, press, rowsOf, shown } from "./page.ts";

const choices = (page) =>
  page.$$eval("#workbench select", (all) => all.map((select) => select.selectedOptions[0].text));

const downloaded = async (page, side) =>
  Model.fromJSON(await downloadedBy(page, `Download the ${side} model`));

const KINDS = {
  id: (i) => i,
  amount: (i) => (i % 37) / 4,
  two: (i) => (i % 2 ? "yes" : "no"),
  three: (i) => "abc"[i % 3],
  digit: (i) => i % 10,
  text: (i) => `remark ${i}`,
};

test.each([
  ["id:id size:amount kept:two", "kept", "logistic", undefined],
  ["breed:three size:amount sex:two year:digit", "breed", "logistic", "sex"],
  ["churned:two size:amount port:three", "churned", "logistic", undefined],
  ["size:amount isFraud:two note:text", "isFraud", "logistic", undefined],
  ["label:digit pixel:amount other:amount", "label", "logistic", undefined],
  ["kind:three size:amount rooms:digit price:amount id:id", "price", "squared", "kind"],
])("the first guess for the columns %s is %s", (layout, name, loss, groups) => {
  const columns = layout.split(" ").map((column) => {
    const [name, kind] = column.split(":");
    return describeColumn(
      name,
      Array.from({ length: 100 }, (_, i) => String(KINDS[kind](i))),
    );
  });
  const label = guessLabel(columns);
  expect([label.name, guessLoss(label), guessGroups(columns, label)?.name]).toEqual([name, loss, groups]);
});

describeInBrowser("fitting one's own data", () => {
  test("the example's small group gains on held-out rows, and the mean pays", async () => {
    const page = await openPlayground();
    await press(page, "Try the table");
    await shown(page, "#verdict", "on 4,000 held-out rows");
    const [[name, , ordinary, robust], ...others] = await rowsOf(page, "#group-table");
    expect([name, others.length]).toEqual(["business, left", 3]);
    expect(parseFloat(robust)).toBeGreaterThan(parseFloat(ordinary) + 20);
    const [[, before, after]] = await rowsOf(page, "#overall");
    expect(parseFloat(before) - parseFloat(after)).toSatisfy((price) => price > 0 && price < 3);
    expect(await page.textContent("#verdict")).toContain(`from ${ordinary} to ${robust}`);

    const [[, left, missed], [, mistaken, stayed]] = (await rowsOf(page, "#confusion")).map((row) =>
      row.map((cell) => Number(cell.replace(",", ""))),
    );
    expect(left + missed + mistaken + stayed).toBe(4000);
    expect(Math.abs((left + stayed) / 40 - parseFloat(after))).toBeLessThan(0.051);
    // The youngest and the oldest leave most, and the plot's y runs downwards.
    const age = page.locator("#effects figure", { hasText: /^age/ }).locator("polyline.robust");
    const heights = await age.evaluate((line) => [...line.points].map(({ y }) => -y));
    expect(heights[heights.length >> 1]).toBeGreaterThan(Math.max(heights[0], heights.at(-1)) + 5);
  });

  test("the sample's answer follows each key, and its compact model loads by the lines shown", async () => {
    const page = await openPlayground();
    await page.getByRole("button", { name: "Try the messages" }).press("Enter");
    await page.locator("#message:focus").waitFor();
    await page.keyboard.type("my parcel");
    await shown(page, "#prediction", "delivery");
    await shown(page, "#marks mark.for", "parcel");
    const typed = "my parcel was charged twice, refund the payment";
    await page.keyboard.type(typed.slice("my parcel".length));
    await shown(page, "#marks", typed);
    expect([await page.textContent("#prediction"), await page.textContent("#marks mark.against")]).toEqual([
      "billing",
      "parcel",
    ]);

    const saved = await downloadedBy(page, "Save the compact model");
    const model = Model.fromJSON(saved);
    expect([compact(model) === model, model.predict({ message: typed })]).toEqual([true, ["billing"]]);
    const folder = folderOf({ "model.json": saved, "main.mjs": await page.textContent("#loader") });
    expect(await run(process.execPath, ["main.mjs"], folder)).toMatch(new RegExp(model.classes.join("|")));
  });

  test("markup in texts, classes and a typed message stays text", async () => {
    const page = await openPlayground();
    const rows = Array.from({ length: 40 }, (_, i) =>
      i % 2 ? `<b>this one is good</b> number ${i},<i>up` : `<img src=x> that was a bad one ${i},<i>down`,
    );
    await open(page, "texts.csv", ["<u>text,label", ...rows].join("\n"));
    await compare(page);
    await page.fill("#message", "<img src=x> <b>bad");
    await shown(page, "#marks", "<img src=x> <b>bad");
    expect(await page.textContent("#prediction")).toBe("<i>down");
    expect(await page.locator("img, b, u, #prediction i, #confusion i").count()).toBe(0);
  });

  test("a dropped table's text stays text, and the figures are those of the models downloaded", async () => {
    const page = await openPlayground();
    const hostile = "<img src=x onerror=alert(1)>";
    const records = RECORDS.map(({ colour, ...rest }) => ({ [hostile]: `<b>${colour}`, ...rest }));
    await page.evaluate((text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], "<b>.csv"));
      document.querySelector(".drop").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, toCsv(records));
    await shown(page, "#file-status", "<b>.csv: CSV, 120 rows × 4 columns");
    expect(await rowsOf(page, "#preview")).toEqual(
      records.slice(0, 5).map((row) => Object.values(row).map(String)),
    );
    await page.getByLabel("Groups to protect").selectOption({ label: hostile });
    await page.selectOption("#model", "linear");
    await compare(page);
    expect(await page.locator("img, b").count()).toBe(0);

    const [ordinary, robust] = [await downloaded(page, "ordinary"), await downloaded(page, "robust")];
    expect([ordinary.objective.robustness, robust.objective.groups.columns]).toEqual([0, [hostile]]);
    expect((await rowsOf(page, "#coefficients"))[0]).toEqual([
      "size",
      ...[ordinary, robust].map(({ weights }) => weights[robust.featureNames.indexOf("size")].toPrecision(3)),
    ]);
    // A group's rows are either fitted or scored.
    const scored = Object.fromEntries(await rowsOf(page, "#group-table"));
    const totals = robust.report.groups.map(({ name, rows }) => rows + Number(scored[name]));
    expect(totals).toEqual(robust.evaluate(records).byGroup.map(({ rows }) => rows));
    const worst = await rowsOf(page, "#worst-rows");
    const chances = worst.map(
      ([line, label]) => robust.predictProba([records[line - 2]])[0][robust.classes.indexOf(label)],
    );
    expect(worst.map((row) => Number(row[3]))).toEqual(
      chances.sort().map((chance) => Number(chance.toPrecision(2))),
    );
  });

  test("the code and the command run, whatever the names", async () => {
    const page = await openPlayground({ permissions: ["clipboard-read", "clipboard-write"] });
    const [name, label, group] = ["-it's $(data).jsonl", 'was "kept"', "colour, mostly"];
    const records = RECORDS.map(({ size, noise, colour, kept }) => ({
      size,
      noise,
      [group]: colour,
      [label]: kept,
    }));
    const content = records.map((record) => JSON.stringify(record)).join("\n");
    await open(page, name, content);
    await page.getByLabel("Groups to protect").selectOption({ label: group });
    await page.getByLabel("Use noise").uncheck();
    await page.getByRole("spinbutton", { name: "Robustness" }).fill("3");
    await compare(page);
    const copy = async (what) => {
      await press(page, `Copy the ${what}`);
      return page.evaluate(() => navigator.clipboard.readText());
    };
    const folder = folderOf({ [name]: content, "main.mjs": await copy("JavaScript") });
    const saved = () => Model.fromJSON(readFileSync(join(folder, "model.json")));
    const expected = compact(
      fitSync(records, { label, groups: group, drop: ["noise"], splines: true, robustness: 3 }),
    );
    await run(process.execPath, ["main.mjs"], folder);
    expect(saved().weights).toEqual(expected.weights);
    const PATH = join(consumer, "node_modules/.bin") + delimiter + process.env.PATH;
    expect(
      await run("bash", ["-c", (await copy("command")).replace(/^npx /, "")], folder, { PATH }),
    ).toContain("24 held out");
    // The command holds rows out, which moves the knots.
    const columnsOf = ({ encoding }) => encoding.table.inputs.map(({ name, kind }) => [name, kind]);
    expect([columnsOf(saved()), saved().objective.groups]).toEqual([
      columnsOf(expected),
      expected.objective.groups,
    ]);
  });

  test("a change takes the results down, and the next file starts afresh", async () => {
    const page = await openPlayground();
    await open(page, "first.csv", toCsv(RECORDS));
    const fresh = await choices(page);
    expect(fresh).toEqual(["kept", "a class", "none", "the classes", "nothing else", "curves"]);
    await compare(page);
    await page.getByLabel("Label to predict").selectOption({ label: "size" });
    expect(await page.isHidden("#answer")).toBe(true);
    await page.selectOption("#model", "network");
    await page.getByLabel("Use noise").uncheck();
    await compare(page);
    expect(await page.textContent("#verdict")).toContain("Overall RMSE");
    expect(await page.isHidden("#coefficients")).toBe(true);
    expect((await downloaded(page, "robust")).hiddenLayers).toHaveLength(1);

    await open(page, "second", Buffer.from(`\ufeff${JSON.stringify(RECORDS)}`, "utf16le"));
    expect([
      await choices(page),
      await page.isHidden("#answer"),
      await page.getByLabel("Use noise").isChecked(),
    ]).toEqual([fresh, true, true]);
  });

  test("a fit that is stopped shows no comparison", async () => {
    const page = await openPlayground();
    await open(page, "rows", LIBSVM.repeat(400));
    await page.selectOption("#model", "network");
    await page.evaluate(() => {
      const stop = document.getElementById("fit-stop");
      new MutationObserver(() => stop.click()).observe(stop, { attributes: true });
    });
    await press(page, "Fit and compare");
    await shown(page, "#fit-status", "Stopped");
    expect(await page.isHidden("#answer")).toBe(true);
  });

  test("shows what is wrong with a file or a fit, and goes on working", async () => {
    const page = await openPlayground();
    for (const [name, content, message] of [
      ["cut", "1 1:2\n-1 2:", /line 2.*cut off/],
      ["page.csv", "<!doctype html><p>Not found", /an HTML page/],
      ["empty.csv", "", /empty/],
      ["cut.gz", gzipSync(LIBSVM).subarray(0, 99), /gzip file is damaged/],
      ["cut.jsonl", '{"a": 1}\n{"a": ', /line 2 is not valid JSON/],
    ]) {
      await choose(page, name, content);
      await shown(page, "#file-error", message);
      expect(await page.isHidden("#workbench")).toBe(true);
    }
    await open(page, "one-class", "1 1:2\n1 1:3");
    await press(page, "Fit and compare");
    await shown(page, "#fit-error", /class/);

    await open(page, "years.csv", "2019,2020\n1,0\n2,0\n3,1\n4,1\n");
    await page.getByLabel("The first line holds").selectOption("column names");
    await shown(page, "#file-status", "4 rows");
    await compare(page);
    expect(await page.textContent("#warnings")).toContain("too small to hold rows out");
    expect(await page.locator("#file-error:not(:empty), #fit-error:not(:empty)").count()).toBe(0);
  });
});
