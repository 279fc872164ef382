// The page, built against the installed tarball and served from below a path.
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, onTestFinished } from "vitest";
import { newPage, serve } from "../embedding/browser.ts";
import { checkout, folderOf, run, tool } from "../embedding/consumer.ts";

export const project = folderOf({ "package.json": '{ "type": "module" }' });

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
export async function openPlayground(options, view = "data") {
  const url = `${await serve(join(project, "site"))}any/path/`;
  const page = await newPage(options);
  const requests = [];
  page.context().on("request", (request) => requests.push(`${request.method()} ${request.url()}`));
  const isOwnFile = (request) => /^(assets\/[\w-]+\.(js|css))?$/.test(request.replace(`GET ${url}`, ""));
  onTestFinished(() => expect(requests.filter((request) => !isOwnFile(request))).toEqual([]));
  await page.goto(`${url}#${view}`);
  await page.locator(`#${view}-link[aria-current]`).waitFor();
  return page;
}

export const shown = (page, id, text) => page.locator(id, { hasText: text }).waitFor();
export const rowsOf = (page, id) =>
  page.$$eval(`${id} tbody tr`, (rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));
export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
export const choose = (page, name, content) =>
  page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(content) });

export async function open(page, name, content) {
  await choose(page, name, content);
  await shown(page, "#file-status", `${name}: `);
}

export async function compare(page) {
  await press(page, "Fit and compare");
  await page.locator("#verdict").waitFor();
}

/** The bytes of the file that a button gives. */
export async function downloadedBy(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  return readFileSync(await download.path());
}

/** A table's rows by column title, once there are `count` of them. */
export async function records(page, id, count) {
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
