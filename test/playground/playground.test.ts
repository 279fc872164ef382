// The page, built against the installed tarball and served from below a path.
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { Model, parseCsv } from "../../src/index.ts";
import { LIBSVM, RECORDS, toCsv } from "../cli/sreda.ts";
import { describeInBrowser, newPage, serve, serveWithVite } from "../embedding/browser.ts";
import { checkout, folderOf, run, tool } from "../embedding/consumer.ts";

const project = folderOf({ "package.json": '{ "type": "module" }' });

beforeAll(async () => {
  cpSync(join(checkout, "playground"), project, {
    recursive: true,
    filter: (path) => !path.endsWith("dist"),
  });
  mkdirSync(join(project, "node_modules"));
  for (const name of ["comlink", "tinybench", "uplot"]) {
    symlinkSync(join(checkout, "node_modules", name), join(project, "node_modules", name));
  }
  await run(tool("vite"), ["build", "--outDir", "site/any/path"], project);
});

/** The test fails if the page asks for anything but its own files. */
async function openPlayground(options) {
  const url = `${await serve(join(project, "site"))}any/path/`;
  const page = await newPage(options);
  const requests = [];
  page.context().on("request", (request) => requests.push(`${request.method()} ${request.url()}`));
  const isOwnFile = (request) => /^(assets\/[\w-]+\.(js|css))?$/.test(request.replace(`GET ${url}`, ""));
  onTestFinished(() => expect(requests.filter((request) => !isOwnFile(request))).toEqual([]));
  await page.goto(url);
  await page.locator("circle").first().waitFor();
  return page;
}

const shown = (page, id, text) => page.locator(id, { hasText: text }).waitFor();
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const choose = (page, name, content) =>
  page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(content) });

/** A table's rows by column title, once there are `count` of them. */
async function records(page, id, count) {
  await page
    .locator(`${id} tbody tr`)
    .nth(count - 1)
    .waitFor();
  return page.$$eval(`${id} tbody tr`, (rows) =>
    rows.map((row) =>
      Object.fromEntries([...row.cells].map((cell) => [cell.dataset.title, cell.textContent])),
    ),
  );
}

async function onlyMethods(page, ...names) {
  for (const box of await page.locator("#methods input").all()) {
    await box.setChecked(names.includes((await box.getAttribute("id")).replace("method-", "")));
  }
}

const lesson = (page) =>
  page.evaluate(() => ({
    ends: ["ordinary", "robust"].map((name) => document.getElementById(`${name}-line`).getAttribute("x1")),
    radii: [...new Set([...document.querySelectorAll("circle")].map((circle) => circle.r.baseVal.value))],
    accuracies: [...document.querySelectorAll("#groups tr:first-child td")].map((cell) =>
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
    expect(Math.max(...opening.radii)).toBeGreaterThan(5 * Math.min(...opening.radii));

    for (const key of ["Tab", "Tab", "Tab", "Tab", "Home"]) await page.keyboard.press(key);
    await shown(page, "#lesson-status", "is 5% of the rows, and holds 5% of the weight");
    const ordinary = await lesson(page);
    expect(ordinary).toMatchObject({ ends: [opening.ends[0], opening.ends[0]], radii: { length: 1 } });

    await page.keyboard.press("End");
    for (const keys of [[], ["Tab", "ArrowDown"], ["ArrowDown"], ["Tab", "Enter"]]) {
      const before = keys.length > 0 ? await lesson(page) : ordinary;
      for (const key of keys) await page.keyboard.press(key);
      await expect
        .poll(async () => (await lesson(page)).ends[1], { timeout: 60_000 })
        .not.toBe(before.ends[1]);
      expect((await lesson(page)).accuracies[1]).toBeGreaterThan(80);
    }
  });

  test("fits a dropped table by the label picked, and gives a model that the library opens", async () => {
    const page = await openPlayground();
    const hostile = "<img src=x onerror=alert(1)>";
    const csv = toCsv(RECORDS.map((record) => ({ ...record, [hostile]: "same" })));
    await page.evaluate((text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], "<b>.csv"));
      document.querySelector(".drop").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, csv);
    await shown(page, "#file-status", "<b>.csv: a table, 120 rows × 5 columns");
    await page.getByLabel("Label column").selectOption("kept");
    await page.getByLabel("Hold out").uncheck();
    await onlyMethods(page, "auto", "sreda");
    await press(page, "Fit");
    const rows = await records(page, "#results", 2);
    expect(rows).toMatchObject(["auto", "SREDA"].map((method) => ({ method, status: "converged" })));
    expect(await page.textContent("#notes")).toContain(hostile);
    expect(await page.locator("img, b").count()).toBe(0);

    const [download] = await Promise.all([
      page.waitForEvent("download"),
      press(page, "Download the SREDA model"),
    ]);
    const model = Model.fromJSON(readFileSync(await download.path()));
    expect(model.report.method).toBe("sreda");
    expect(rows[1].accuracy).toBe(`${(100 * model.evaluate(parseCsv(csv)).accuracy).toFixed(1)}%`);

    await page.getByLabel("Label column").selectOption("size");
    await page.getByLabel("Loss").selectOption("squared");
    await press(page, "Fit");
    await shown(page, "#results", "RMSE");
  });

  test("draws a gzipped LIBSVM fit as it runs, and stops it with the best model so far", async () => {
    const page = await openPlayground();
    await choose(page, "rows.gz", gzipSync(LIBSVM.repeat(50)));
    await shown(page, "#file-status", "LIBSVM, 6,000 rows × 2 columns");
    await onlyMethods(page, "sgda", "gda");
    await page.getByLabel("Epochs, at most").fill("1000000000");
    await page.getByLabel("Tolerance").fill("0");
    await page.getByRole("button", { name: "Fit", exact: true }).press("Enter");
    await shown(page, "#file-status", /SGDA: epoch [\d,]{2}/);
    // SGDA's line is the only orange in the chart.
    await page.waitForFunction(() => {
      const canvas = document.querySelector("#chart canvas");
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((red, i) => i % 4 === 0 && red > 200 && data[i + 2] < 40).length > 200;
    });
    expect(await page.isHidden("#results")).toBe(true);

    // The focus has moved to Stop.
    await page.keyboard.press("Enter");
    await page.locator("#fit:enabled:focus").waitFor();
    const rows = await records(page, "#results", 1);
    expect(rows).toMatchObject([{ method: "SGDA", status: "stopped" }]);
    expect(parseFloat(rows[0].accuracy)).toBeGreaterThan(65);
  });

  test("shows what is wrong with a file or a fit, and goes on working", async () => {
    const page = await openPlayground();
    for (const [name, content, message] of [
      ["cut", "1 1:2\n-1 2:", /line 2.*cut off/],
      ["page.csv", "<!doctype html><p>Not found", /an HTML page/],
      ["empty.csv", "", /empty/],
      ["cut.gz", gzipSync(LIBSVM).subarray(0, 99), /gzip file is damaged/],
    ]) {
      await choose(page, name, content);
      await shown(page, "#file-error", message);
      expect(await page.isHidden("#workbench")).toBe(true);
    }
    await choose(page, "one-class", "1 1:2\n1 1:3");
    await press(page, "Fit");
    await shown(page, "#file-error", /class/);
    await choose(page, "rows", LIBSVM);
    await shown(page, "#file-status", "120 rows");
    await press(page, "Fit");
    expect((await records(page, "#results", 4))[0].status).toBe("converged");
    expect(await page.textContent("#file-error")).toBe("");
  });

  test("runs the example and the benchmarks at phone width, with nothing off the screen", async () => {
    const page = await openPlayground({ viewport: { width: 320, height: 640 } });
    await press(page, "Use an example");
    const [auto] = await records(page, "#results", 4);
    expect(auto.status).toBe("converged");
    await press(page, "Run the benchmarks");
    for (const timing of await records(page, "#timings", 4)) {
      expect(timing["speed-up"]).toMatch(/^\d+\.\d×$/);
      expect(Number(timing["answers differ"])).toBeLessThan(1e-10);
    }
    const overflowing = await page.$$eval("html, main > section, .scroll, fieldset", (elements) =>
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
