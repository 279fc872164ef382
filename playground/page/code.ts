// The visitor's choices as a program and as a command.
import type { Question } from "../worker/comparison.ts";
import type { Opened } from "../worker/source.ts";
import { byId, create } from "./dom.ts";

const COPIED_MILLISECONDS = 2000;

function program({ name, header }: Opened, question: Question): string {
  const literal = (value: unknown): string =>
    Array.isArray(value) ? `[${value.map(literal).join(", ")}]` : JSON.stringify(value);
  const options = Object.entries(question).map(([key, value]) => `  ${key}: ${literal(value)},\n`);
  return `import { writeFileSync } from "node:fs";
import { fit } from "sreda";
import { readDataset } from "sreda/node";

const data = await readDataset(${literal(name)}${header === undefined ? "" : `, { header: ${header} }`});
const model = await fit(data${options.length > 0 ? `, {\n${options.join("")}}` : ""});
writeFileSync("model.json", JSON.stringify(model));`;
}

function command({ name, columns, header }: Opened, question: Question): string[] {
  const quoted = (text: string) => (/^[\w./,-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);
  // The command line would split such a name, or take it for a flag, so it goes by position.
  const item = (value: unknown) =>
    /^-|,/.test(String(value)) ? columns.findIndex((column) => column.name === value) : value;
  const flags = Object.entries(question).map(([key, value]) => {
    const flag = `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    return value === true ? flag : `${flag} ${quoted([value].flat().map(item).join())}`;
  });
  if (header !== undefined) flags.unshift(header ? "--header" : "--no-header");
  return ["npx sreda fit", quoted(name.replace(/^-/, "./-")), ...flags, "--holdout 0.2", "-o model.json"];
}

function show(id: string, code: (Node | string)[]): void {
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
  show("program", [program(file, question)]);
  show(
    "command",
    command(file, question)
      .flatMap((part) => [" ", create("span", {}, part)])
      .slice(1),
  );
}
