import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { describeInBrowser, newPage, serve } from "../embedding/browser.ts";
import { folderOf, installed, run } from "../embedding/consumer.ts";
import { readPage, TUTORIAL } from "./markdown.ts";

const folder = folderOf();
const printed = [];

beforeAll(async () => {
  for (const { language, code } of readPage(TUTORIAL).blocks) {
    if (language === "html") writeFileSync(join(folder, "index.html"), code);
    else if (language === "js") await run(process.execPath, ["--input-type=module", "-e", code], folder);
    else
      printed.push(
        await run(
          process.execPath,
          [installed("dist/bundled/cli.js"), ...code.trim().split(" ").slice(2)],
          folder,
        ),
      );
  }
});

/** The held-out figure is the last on its line. */
const heldOut = (text, metric) => Number(new RegExp(`^${metric} .* ([\\d.]+)%$`, "m").exec(text)[1]);

test("the worst group gains as the tutorial says, and the mean pays", () => {
  const [ordinary, robust, network] = printed;
  const worst = (text) => heldOut(text, "accuracy of the worst group");
  const mean = (text) => heldOut(text, "accuracy");
  expect(worst(ordinary)).toBeLessThan(mean(ordinary) - 30);
  expect(worst(robust)).toBeGreaterThan(worst(ordinary) + 20);
  expect(mean(robust)).toBeLessThan(mean(ordinary));
  expect(mean(network)).toBeGreaterThan(mean(robust));
});

describeInBrowser("the tutorial's page", () => {
  test("shows a prediction", async () => {
    copyFileSync(installed("dist/sreda.min.js"), join(folder, "sreda.min.js"));
    const page = await newPage();
    await page.goto(await serve(folder));
    expect(await page.locator("output:not(:empty)").textContent()).toBe("Will leave: yes");
  });
});
