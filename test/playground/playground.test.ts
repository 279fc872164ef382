import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { LIBSVM } from "../cli/sreda.ts";
import { describeInBrowser, newPage, serveWithVite } from "../embedding/browser.ts";
import { folderOf, run } from "../embedding/consumer.ts";
import { choose, compare, openPlayground, press, project, records, rowsOf, shown } from "./page.ts";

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
    const page = await openPlayground({}, "robustness");
    await page.locator("circle").first().waitFor();
    const opening = await lesson(page);
    expect(opening.accuracies[1]).toBeGreaterThan(opening.accuracies[0] + 30);
    // One size for each group and class.
    expect(opening.radii).toHaveLength(4);
    expect(Math.max(...opening.radii)).toBeGreaterThan(2 * Math.min(...opening.radii));

    await page.focus("#speed-link");
    for (const key of ["Tab", "Home"]) await page.keyboard.press(key);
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
    await page.click("#speed-link");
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

    await page.click("#data-link");
    await page.getByLabel("Groups to protect").selectOption("no groups");
    await page.click("#speed-link");
    expect(await page.isHidden("#results")).toBe(true);
  });

  test("runs every view at phone width, with nothing off the screen or out of its cell", async () => {
    const page = await openPlayground({ viewport: { width: 320, height: 640 } }, "speed");
    const expectNoOverflow = async () => {
      const overflowing = await page.$$eval(
        "html, .card, .scroll, fieldset, pre, :not(.cells, .matrix) > table :is(th, td)",
        (elements) =>
          elements
            .filter((element) => element.scrollWidth > element.clientWidth)
            .map((element) => element.outerHTML.slice(0, 40)),
      );
      expect(overflowing).toEqual([]);
    };
    // With no file open, the race opens the example.
    await press(page, "Race");
    const [auto] = await records(page, "#results", 4);
    expect(auto.ending).toBe("converged");
    await press(page, "Run the benchmarks");
    for (const timing of await records(page, "#timings", 4)) {
      expect(timing["speed-up"]).toMatch(/^\d+\.\d×$/);
      expect(Number(timing["answers differ"])).toBeLessThan(1e-10);
    }
    await expectNoOverflow();

    await page.click("#data-link");
    await compare(page);
    await expectNoOverflow();
    await press(page, "Try the messages");
    await page.locator("#prediction").waitFor();
    await expectNoOverflow();
    for (const view of ["robustness", "minimax"]) {
      await page.click(`#${view}-link`);
      await page.locator(`#${view}-view circle`).first().waitFor();
      await expectNoOverflow();
    }
  });

  test("the minimax page fits the points that are drawn, from the keyboard too", async () => {
    const page = await openPlayground({}, "minimax");
    // By Chebyshev's alternation theorem, a polynomial of degree 4 is held by 6 points.
    await shown(page, "#minimax-status", "6 of the 41 points");
    expect(await page.locator("#sketch circle.weight").count()).toBe(6);
    const [[, squares, minimax], [, squaresMean, minimaxMean]] = await rowsOf(
      page,
      "table:has(#minimax-metrics)",
    );
    expect([Number(minimax) < Number(squares), Number(minimaxMean) > Number(squaresMean)]).toEqual([
      true,
      true,
    ]);
    const folder = folderOf({ "main.mjs": await page.textContent("#minimax-program") });
    expect(Number(await run(process.execPath, ["main.mjs"], folder))).toBeCloseTo(Number(minimax), 2);

    await press(page, "Nothing");
    await page.locator("#degree").fill("0");
    await page.focus("#sketch");
    // Points at heights 0.5, 0.5 and 0.8. The mean misses by 0.2, and the midrange by 0.15.
    for (const key of ["Enter", "Shift+ArrowRight", "Enter", ...Array(3).fill("Shift+ArrowUp"), "Enter"])
      await page.keyboard.press(key);
    await shown(page, "#minimax-metrics tr:first-child", "0.20000.1500");
    await page.click("#sketch", { position: { x: 30, y: 30 } });
    await shown(page, "#minimax-status", "of the 4 points");
  });

  test("works from the dev server", async () => {
    const page = await newPage();
    await page.goto(`${await serveWithVite(project)}#robustness`);
    await shown(page, "#lesson-status", "The minority is 5% of the rows");
    expect(await page.locator("circle").count()).toBe(600);
  });
});
