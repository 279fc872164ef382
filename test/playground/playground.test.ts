import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { LIBSVM } from "../cli/sreda.ts";
import { describeInBrowser, newPage, serveWithVite } from "../embedding/browser.ts";
import { choose, openPlayground, press, project, records, shown } from "./page.ts";

async function onlyMethods(page, ...names) {
  for (const box of await page.locator("#methods input").all()) {
    await box.setChecked(names.includes((await box.getAttribute("id")).replace("method-", "")));
  }
}

const lesson = (page) =>
  page.evaluate(() => ({
    ends: ["ordinary", "robust"].map((name) => document.getElementById(`${name}-line`).getAttribute("x1")),
    radii: [...new Set([...document.querySelectorAll("circle")].map((circle) => circle.r.baseVal.value))],
    accuracies: [...document.querySelectorAll("#lesson-metrics tr:first-child td")].map((cell) =>
      parseFloat(cell.textContent),
    ),
  }));

test("the build is one static page with relative addresses", () => {
  const html = readFileSync(join(project, "site/any/path/index.html"), "utf8");
  expect(html.match(/(?<=(src|href)=")[^"#]+\.\w+/g)).toEqual([
    expect.stringMatching(/^\.\/assets\/.*\.js$/),
    expect.stringMatching(/^\.\/assets\/.*\.css$/),
  ]);
});

describeInBrowser("the playground", () => {
  test("opens on a robust boundary that serves the minority, and refits from the keyboard", async () => {
    const page = await openPlayground();
    const opening = await lesson(page);
    expect(opening.accuracies[1]).toBeGreaterThan(opening.accuracies[0] + 30);
    // One size for each group and class.
    expect(opening.radii).toHaveLength(4);
    expect(Math.max(...opening.radii)).toBeGreaterThan(2 * Math.min(...opening.radii));

    for (const key of ["Tab", "Tab", "Tab", "Tab", "Tab", "Home"]) await page.keyboard.press(key);
    await shown(page, "#lesson-status", "is 5% of the rows, and holds 5% of the weight");
    const ordinary = await lesson(page);
    expect(ordinary).toMatchObject({ ends: [opening.ends[0], opening.ends[0]], radii: { length: 1 } });

    await page.keyboard.press("End");
    for (const keys of [[], ["Tab", "ArrowDown"], ["Tab", "ArrowDown"], ["ArrowDown"], ["Tab", "Enter"]]) {
      const before = keys.length > 0 ? await lesson(page) : ordinary;
      for (const key of keys) await page.keyboard.press(key);
      await expect
        .poll(async () => (await lesson(page)).ends[1], { timeout: 60_000 })
        .not.toBe(before.ends[1]);
      expect((await lesson(page)).accuracies[1]).toBeGreaterThan(80);
    }
    const { radii } = await lesson(page);
    expect(Math.max(...radii)).toBeGreaterThan(5 * Math.min(...radii));
  });

  test("draws a race on a gzipped LIBSVM file as it runs, and stops it", async () => {
    const page = await openPlayground();
    await choose(page, "rows.gz", gzipSync(LIBSVM.repeat(50)));
    await shown(page, "#file-status", "LIBSVM, 6,000 rows × 2 columns");
    await onlyMethods(page, "sgda", "gda");
    await page.getByLabel("Epochs, at most").fill("1000000000");
    await page.getByLabel("Tolerance").fill("0");
    await page.getByRole("button", { name: "Race", exact: true }).press("Enter");
    await shown(page, "#race-status", /SGDA: epoch [\d,]{2}/);
    // SGDA's line is the only orange in the chart.
    await page.waitForFunction(() => {
      const canvas = document.querySelector("#chart canvas");
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((red, i) => i % 4 === 0 && red > 200 && data[i + 2] < 40).length > 200;
    });
    expect(await page.isHidden("#results")).toBe(true);

    // The focus has moved to Stop.
    await page.keyboard.press("Enter");
    await page.locator("#race-start:enabled:focus").waitFor();
    const rows = await records(page, "#results", 1);
    expect(rows).toMatchObject([{ method: "SGDA", ending: "stopped" }]);
    expect(Number(rows[0].Φ)).toBeLessThan(Math.LN2);

    await page.getByLabel("Groups to protect").selectOption("no groups");
    expect(await page.isHidden("#results")).toBe(true);
  });

  test("runs every panel at phone width, with nothing off the screen or out of its cell", async () => {
    const page = await openPlayground({ viewport: { width: 320, height: 640 } });
    // With no file open, the race opens the example.
    await press(page, "Race");
    const [auto] = await records(page, "#results", 4);
    expect(auto.ending).toBe("converged");
    await press(page, "Fit and compare");
    await page.locator("#verdict").waitFor();
    await press(page, "Run the benchmarks");
    for (const timing of await records(page, "#timings", 4)) {
      expect(timing["speed-up"]).toMatch(/^\d+\.\d×$/);
      expect(Number(timing["answers differ"])).toBeLessThan(1e-10);
    }
    const overflowing = await page.$$eval(
      "html, main > section, .scroll, fieldset, pre, :not(.cells) > table :is(th, td)",
      (elements) =>
        elements
          .filter((element) => element.scrollWidth > element.clientWidth)
          .map((element) => element.outerHTML.slice(0, 40)),
    );
    expect(overflowing).toEqual([]);
  });

  test("works from the dev server", async () => {
    const page = await newPage();
    await page.goto(await serveWithVite(project));
    await shown(page, "#lesson-status", "The minority is 5% of the rows");
    expect(await page.locator("circle").count()).toBe(600);
  });
});
