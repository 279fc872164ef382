import { cpus } from "node:os";
import { printTable } from "./markdown.mjs";
import { Missing } from "./speed/support.mjs";

/** The sections that the command line names, or all of them. An unknown name ends the process. */
export function chooseSections(sections, names) {
  const unknown = names.find((name) => !sections[name]);
  if (unknown) {
    console.error(`There is no section ${unknown}; there are ${Object.keys(sections).join(", ")}.`);
    process.exit(2);
  }
  return names.length > 0 ? names : Object.keys(sections);
}

/** Prints a table for each chosen section, which yields a header and then its rows. */
export function printSections(sections) {
  const names = chooseSections(sections, process.argv.slice(2));
  console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}\n`);
  for (const name of names) {
    const rows = [];
    try {
      for (const row of sections[name]()) rows.push(row);
    } catch (error) {
      if (!(error instanceof Missing)) throw error;
      console.log(`Skipped ${rows.length > 1 ? "part of " : ""}${name}: ${error.message}\n`);
    }
    if (rows.length > 1) printTable(rows);
  }
}
