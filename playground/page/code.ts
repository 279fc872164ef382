// The visitor's choices as a program and as a command.
import type { Question } from "../worker/comparison.ts";
import type { Opened } from "../worker/source.ts";
import { byId, create } from "./dom.ts";

const COPIED_MILLISECONDS = 2000;

/** A record of more columns than this would bury the lines that matter. */
const MAX_CELLS = 30;

const literal = (value: unknown): string =>
  Array.isArray(value) ? `[${value.map(literal).join(", ")}]` : JSON.stringify(value);

/** Predicts one of the file's rows. */
export function loader(cells: [name: string, cell: unknown][]): string {
  // Written plainly, "__proto__" would set the record's prototype.
  const key = (name: string) =>
    name === "__proto__" ? '["__proto__"]' : /^[a-z_]\w*$/i.test(name) ? name : literal(name);
  const fields = cells.map(([name, cell]) => `  ${key(name)}: ${literal(cell)},\n`);
  const row = cells.length > 0 && cells.length <= MAX_CELLS ? `{\n${fields.join("")}}` : "rows";
  return `import { Model } from "sreda";
import saved from "./model.json" with { type: "json" };

const model = Model.fromJSON(saved);
console.log(model.predict(${row}));`;
}

function program({ name, header }: Opened, question: Question): string {
  const options = Object.entries(question).map(([key, value]) => `  ${key}: ${literal(value)},\n`);
  return `import { writeFileSync } from "node:fs";
import { compact, fit } from "sreda";
import { readDataset } from "sreda/node";

const data = await readDataset(${literal(name)}${header === undefined ? "" : `, { header: ${header} }`});
const model = await fit(data${options.length > 0 ? `, {\n${options.join("")}}` : ""});
writeFileSync("model.json", JSON.stringify(compact(model)));`;
}

function command({ name, columns, header }: Opened, question: Question): string[] {
  const quoted = (text: string) => (/^[\w./,-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
  // The command line would split such a name, or take it for a flag, so it goes by position.
  const item = (value: unknown) =>
    /^-|,/.test(String(value)) ? columns.findIndex((column) => column.name === value) : value;
  const flags = Object.entries(question).map(([key, value]) => {
    const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    if (key === "splines") return `${flag} all`;
    return value === true ? flag : `${flag} ${quoted([value].flat().map(item).join())}`;
  });
  if (header !== undefined) flags.unshift(header ? "--header" : "--no-header");
  return [
    "npx sreda fit",
    quoted(name.replace(/^-/, "./-")),
    ...flags,
    "--holdout 0.2",
    "--compact",
    "-o model.json",
  ];
}

export function showCopyable(id: string, code: (Node | string)[]): void {
  const [block, button] = [byId(id), byId(`copy-${id}`)];
  block.replaceChildren(...code);
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(block.textContent ?? "");
      button.textContent = "Copied";
    } catch {
      // Only a secure page has the clipboard, and the visitor may refuse it.
      getSelection()?.selectAllChildren(block);
      button.textContent = "Selected";
    }
    setTimeout(() => button.replaceChildren("Copy"), COPIED_MILLISECONDS);
  };
}

export function showCode(file: Opened, question: Question): void {
  showCopyable("program", [program(file, question)]);
  showCopyable(
    "command",
    command(file, question)
      .flatMap((part) => [" ", create("span", {}, part)])
      .slice(1),
  );
}
