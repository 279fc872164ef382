import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { checkout } from "../embedding/consumer.ts";

const FENCED = /^( *)```(\w*).*\n([\s\S]*?)^\1```/gm;

/** `prose` is the text outside code blocks. */
export function readPage(path) {
  const text = readFileSync(join(checkout, path), "utf8");
  const blocks = [...text.matchAll(FENCED)].map((match) => ({
    language: match[2],
    code: match[3],
    line: text.slice(0, match.index).split("\n").length,
  }));
  return { path, blocks, prose: text.replace(FENCED, "") };
}

const inDocs = readdirSync(join(checkout, "docs"), { recursive: true }).map((name) => join("docs", name));

export const pages = ["README.md", ...inDocs]
  .filter((path) => path.endsWith(".md") && existsSync(join(checkout, path)))
  .map(readPage);

export const TUTORIAL = join("docs", "guides", "tutorial.md");
