// What a command is, and how its arguments are read.
import { parseArgs } from "node:util";
import { cellNumber } from "../data/table/cells.ts";
import { closest, didYouMean } from "../data/table/suggest.ts";
import { SredaError, show } from "../errors.ts";

export const EXIT = { done: 0, notConverged: 1, badInput: 2, internalError: 70, interrupted: 130 } as const;

export interface Flag<T = unknown> {
  help: string;
  /** The letter of its short form. */
  short?: string;
  /** What the help calls its value. A switch has none. */
  value?: string;
  /** The value of a flag that may stand alone or be followed by a number. */
  implied?: string;
  /** `earlier` is the result for the same flag, if it is repeated. */
  parse(text: string, name: string, earlier?: T): T;
}

/** Keyed in camel case: `maxEpochs` is typed as --max-epochs. */
export type Flags = Record<string, Flag>;
export type Values<F extends Flags> = { [K in keyof F]?: ReturnType<F[K]["parse"]> };

export interface Command {
  name: string;
  operands: string[];
  summary: string;
  /** Flags under their headings in the help. */
  sections: Record<string, Flags>;
  examples: string[];
  /** Returns the exit code. */
  run(operands: string[], flags: Record<string, unknown>): Promise<number>;
}

export function usageError(message: string): SredaError {
  return new SredaError("INVALID_OPTION", message);
}

export function flagName(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function toNumber(text: string, name: string): number {
  const value = /^inf(inity)?$/i.test(text) ? Infinity : cellNumber(text);
  if (Number.isNaN(value)) throw usageError(`${name} takes a number, not ${show(text)}`);
  return value;
}

export function toChoice<const T extends string>(choices: readonly T[]) {
  return (text: string, name: string): T => {
    if (choices.includes(text as T)) return text as T;
    const [near] = closest(text, choices);
    const hint = near ? `; did you mean ${near}?` : "";
    throw usageError(`${name} takes one of ${choices.join(", ")}, not ${show(text)}${hint}`);
  };
}

export const toText = (text: string): string => text;

export function switchFlag(help: string): Flag<boolean> {
  return { help, parse: () => true };
}

export function valueFlag<T>(value: string, parse: Flag<T>["parse"], help: string): Flag<T> {
  return { value, help, parse };
}

/** Items are separated by commas, or given by repeating the flag. */
export function listFlag<T>(value: string, item: (text: string, name: string) => T, help: string): Flag<T[]> {
  return {
    value,
    help,
    parse: (text, name, earlier = []) => [...earlier, ...text.split(",").map((part) => item(part, name))],
  };
}

/** For something that is shown on request, and for this many items unless a number follows. */
export function countFlag(implied: number, help: string): Flag<number> {
  const parse = (text: string, name: string) => {
    if (/^[1-9]\d*$/.test(text)) return Number(text);
    throw usageError(`${name} takes a positive whole number, not ${show(text)}`);
  };
  return { value: "[N]", implied: String(implied), help: `${help} (default ${implied})`, parse };
}

/** What other tools call our commands and flags. */
const SYNONYMS: Record<string, string> = {
  train: "fit",
  test: "evaluate",
  score: "evaluate",
  target: "--label",
  output: "--out",
  save: "--out",
  rho: "--robustness",
  epochs: "--max-epochs",
  folds: "--cv",
  split: "--holdout",
  "test-size": "--holdout",
  sep: "--delimiter",
  separator: "--delimiter",
};

/** "did you mean …? ", or nothing. */
export function suggestion(typed: string, known: string[]): string {
  const synonym = SYNONYMS[typed.replace(/^-+/, "")];
  return didYouMean(known.includes(synonym) ? synonym : typed, known);
}

export function parseCommandLine(command: Command, given: string[]) {
  const entries = Object.values(command.sections).flatMap((section) => Object.entries(section));
  const known = new Map(entries.map(([key, flag]) => [flagName(key), { key, ...flag }]));
  const args = given.map((arg, i) => {
    const implied = known.get(arg)?.implied;
    return implied && Number.isNaN(cellNumber(given[i + 1])) ? `${arg}=${implied}` : arg;
  });
  const options = Object.fromEntries(
    [...known].map(([name, { value, short }]) => [
      name.slice(2),
      { type: value ? "string" : "boolean", ...(short && { short }) } as const,
    ]),
  );
  // Strict parsing would refuse "--label -1".
  const { tokens, positionals: operands } = parseArgs({ args, options, strict: false, tokens: true });

  const flags: Record<string, unknown> = {};
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const { rawName: name, inlineValue } = token;
    // In -o=FILE, parseArgs leaves the "=" on the value.
    const value = (inlineValue && name.length === 2 ? token.value.slice(1) : token.value) ?? "";
    const typed = args[token.index].split("=")[0];
    // Compared as typed, since "-out" would otherwise be read as -o with the value "ut".
    const flag = typed === name ? known.get(`--${token.name}`) : undefined;
    if (!flag) {
      const hint = suggestion(typed, [...known.keys()]);
      throw usageError(`unknown flag ${typed}; ${hint}sreda ${command.name} --help lists the flags`);
    }
    if (!flag.value && inlineValue) throw usageError(`${name} takes no value`);
    if (flag.value && (value === "" || (!inlineValue && value.startsWith("--")))) {
      throw usageError(`${name} needs a value: ${name} ${flag.value}`);
    }
    const opposite = name.startsWith("--no-") ? name.replace("no-", "") : name.replace("--", "--no-");
    if (flags[known.get(opposite)?.key ?? ""]) throw usageError(`give ${opposite} or ${name}, not both`);
    flags[flag.key] = flag.parse(value, name, flags[flag.key]);
  }
  const expected = command.operands;
  if (operands.length !== expected.length) {
    const missing = expected[operands.length];
    const problem = missing ? `${missing} is missing` : `${show(operands[expected.length])} was not expected`;
    throw usageError(`${problem}; the form is: ${usageLine(command)}`);
  }
  return { operands, flags };
}

export function usageLine({ name, operands }: Command): string {
  return ["sreda", name, ...operands, "[flags]"].join(" ");
}
