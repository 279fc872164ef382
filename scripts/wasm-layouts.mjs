// Gives TypeScript the structs and enums of assembly/, so that neither side counts positions by hand.
import { readdirSync, readFileSync } from "node:fs";

/** Biome puts each member on a line of its own, so patterns suffice. */
const STRUCT = /^@unmanaged\n(?:export )?class (\w+) \{\n(.*?)^\}/gms;
const ENUM = /^export enum (\w+) \{\n(.*?)^\}/gms;
const FIELD = /^ {2}(\w+): \w+;/gm;
const MEMBER = /^ {2}(\w+) = (\d+),/gm;

const declare = (name, entries) =>
  `export const ${name} = ${JSON.stringify(Object.fromEntries(entries))} as const;\n`;

/** A module with `<Struct>Fields`, from each field's name to its position, and each enum under its own name. */
export function describeLayouts() {
  const paths = readdirSync("assembly", { recursive: true }).filter((path) => path.endsWith(".ts"));
  const source = paths
    .sort()
    .map((path) => readFileSync(`assembly/${path}`, "utf8").replaceAll("\r", ""))
    .join("\n");
  const structs = [...source.matchAll(STRUCT)].map(([, name, body]) =>
    declare(
      `${name}Fields`,
      [...body.matchAll(FIELD)].map(([, field], position) => [field, position]),
    ),
  );
  const enums = [...source.matchAll(ENUM)].map(([, name, body]) =>
    declare(
      name,
      [...body.matchAll(MEMBER)].map(([, member, value]) => [member, Number(value)]),
    ),
  );
  return [...structs, ...enums].join("");
}
