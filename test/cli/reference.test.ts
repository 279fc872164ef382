// The flags in the manual come from the commands' own definitions. `npm run docs:flags` writes them.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { flagName } from "../../src/cli/command.ts";
import { commands } from "../../src/cli/commands.ts";

const PAGE = fileURLToPath(new URL("../../docs/reference/command-line.md", import.meta.url));
const GENERATED = /(?<=<!-- Generated .* -->\n)[\s\S]*(?=<!-- End )/;

const form = (key, { short, value }) =>
  [short && `-${short},`, flagName(key), value].filter(Boolean).join(" ");
const row = ([key, flag]) => [`\`${form(key, flag)}\``, flag.help.replaceAll("|", "\\|")];

/** Padded as Biome pads it, so that formatting the page changes nothing. */
function table(rows) {
  const widths = [0, 1].map((k) => Math.max(3, ...rows.map((cells) => cells[k].length)));
  const line = (cells) => `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`;
  return [rows[0], widths.map((width) => "-".repeat(width)), ...rows.slice(1)].map(line).join("\n");
}

/** A flag that several commands share is described under the first. */
function describeCommand({ name, operands, summary, sections }, described) {
  const shared = [];
  const tables = Object.entries(sections).flatMap(([title, flags]) => {
    const entries = Object.entries(flags);
    shared.push(
      ...entries.filter((entry) => described.has(String(row(entry)))).map(([key]) => `\`${flagName(key)}\``),
    );
    const rows = entries.map(row).filter((cells) => !described.has(String(cells)));
    for (const cells of rows) described.add(String(cells));
    return rows.length > 0 ? [table([[title, ""], ...rows])] : [];
  });
  const asAbove = shared.length > 0 ? [`As above: ${shared.join(", ")}.`] : [];
  return [`## \`${["sreda", name, ...operands].join(" ")}\``, `${summary}.`, ...tables, ...asAbove];
}

test("the manual lists every command and flag as the command line defines it", async () => {
  const described = new Set();
  const text = commands.flatMap((command) => describeCommand(command, described)).join("\n\n");
  const page = readFileSync(PAGE, "utf8");
  expect(page).toMatch(GENERATED);
  await expect(page.replace(GENERATED, () => `\n${text}\n\n`)).toMatchFileSnapshot(PAGE);
});
