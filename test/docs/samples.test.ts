import { readdirSync, symlinkSync } from "node:fs";
import { basename, delimiter, join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { attempt, consumer, folderOf, run } from "../embedding/consumer.ts";
import { dataPath } from "../real-data.ts";
import { pages as allPages, TUTORIAL } from "./markdown.ts";

/** The tutorial's steps build on each other, so it has a test of its own. */
const pages = allPages.filter(({ path }) => path !== TUTORIAL);
const SCRIPT_FILES = { js: "sample.mjs", javascript: "sample.mjs", cjs: "sample.cjs" };
const PATH = [join(consumer, "node_modules/.bin"), process.env.PATH].join(delimiter);
/** The command line checks its flags before it opens a file, so this error means that they were good. */
const MISSING_FILE = /^sreda: (.*): no such file or directory\n$/;

const scripts = pages.flatMap(({ path, blocks }) =>
  blocks.filter(({ language }) => language in SCRIPT_FILES).map((block) => ({ path, ...block })),
);

function commandsIn(blocks) {
  return blocks
    .filter(({ language }) => language === "sh")
    .flatMap(({ code }) => code.replaceAll("\\\n", " ").split("\n"))
    .map((line) => line.trim().replace(/^npx /, ""))
    .filter((line) => line.startsWith("sreda "));
}

function folderWithData() {
  const folder = folderOf();
  for (const name of process.env.SREDA_DATA ? readdirSync(dataPath(""), { recursive: true }) : []) {
    symlinkSync(resolve(dataPath(name)), join(folder, basename(name)));
  }
  return folder;
}

test("the docs have samples of both kinds", () => {
  expect(scripts).not.toEqual([]);
  expect(pages.flatMap(({ blocks }) => commandsIn(blocks))).not.toEqual([]);
});

for (const { path, line, language, code } of scripts) {
  test(`${path}:${line} runs`, async () => {
    const name = SCRIPT_FILES[language];
    await run(process.execPath, [name], folderOf({ [name]: code }));
  });
}

describe.each(pages.filter(({ blocks }) => commandsIn(blocks).length > 0))("$path", ({ blocks }) => {
  // A page's commands share a folder, since one may read what another wrote.
  const folder = folderWithData();

  for (const command of commandsIn(blocks)) {
    // An experiment takes minutes, so it gets a folder without its data.
    const flagsOnly = command.startsWith("sreda compare") && !command.includes("--help");

    test(flagsOnly ? `has good flags: ${command}` : command, async ({ skip }) => {
      const shell = ["-o", "pipefail", "-c", command];
      const { status, stderr } = await attempt("bash", shell, flagsOnly ? folderOf() : folder, { PATH });
      if (flagsOnly) return expect(stderr).toMatch(MISSING_FILE);
      const missing = MISSING_FILE.exec(stderr);
      skip(missing !== null, `its flags are good, but ${missing?.[1]} is not in SREDA_DATA`);
      expect(status, stderr).toBe(0);
    });
  }
});
