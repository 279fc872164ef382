import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { checkout } from "../embedding/consumer.ts";
import { pages, readPage } from "./markdown.ts";

const LINK = /(?<=\]\(|^\[.+\]: +|\b(?:src|href)=")[^\s")]+/gm;

/** The anchors that GitHub gives a page's headings. */
function anchors({ prose }) {
  return (prose.match(/(?<=^#+ ).+/gm) ?? []).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

function leadsSomewhere(link, from) {
  const [file, anchor] = decodeURI(link).split("#");
  const target = file ? join(dirname(from), file) : from;
  if (!existsSync(join(checkout, target))) return false;
  return !anchor || !target.endsWith(".md") || anchors(readPage(target)).includes(anchor);
}

test.each(pages)("the relative links of $path lead somewhere", ({ path, prose }) => {
  const links = prose.replace(/`[^`]*`/g, "code").match(LINK) ?? [];
  expect(links.filter((link) => !/^[a-z]+:/.test(link) && !leadsSomewhere(link, path))).toEqual([]);
});
