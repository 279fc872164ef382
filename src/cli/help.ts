import { type Command, type Flags, flagName, usageLine } from "./command.ts";
import { columns, paragraphs } from "./format.ts";

const FLAG_WIDTH = 26;
const TEXT_WIDTH = 54;

function describeFlags(flags: Flags): string[] {
  return Object.entries(flags).flatMap(([key, { short, value = "", help }]) => {
    const form = `  ${short ? `-${short}, ` : ""}${flagName(key)} ${value}`;
    const lines = help.match(new RegExp(`\\S.{0,${TEXT_WIDTH - 1}}(?=\\s|$)`, "g")) ?? [];
    return lines.map((line, i) => (i === 0 ? form : "").padEnd(FLAG_WIDTH) + line);
  });
}

export function overview(commands: Command[]): string {
  return paragraphs([
    ["sreda: robust linear models and small networks from CSV, JSON and LIBSVM files"],
    [
      "Usage:",
      ...columns(
        commands.map((c) => [["  sreda", c.name, ...c.operands].join(" "), c.summary]),
        2,
      ),
    ],
    [
      "sreda COMMAND --help lists a command's flags, and sreda --version the version.",
      "Exit codes: 0 done, 1 not converged, 2 bad input.",
    ],
  ]);
}

export function commandHelp(command: Command): string {
  return paragraphs([
    [`Usage: ${usageLine(command)}`, command.summary],
    ...Object.entries(command.sections).map(([title, flags]) => [`${title}:`, ...describeFlags(flags)]),
    ["Examples:", ...command.examples.map((example) => `  ${example}`)],
  ]);
}
