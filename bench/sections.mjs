/** The sections that the command line names, or all of them. An unknown name ends the process. */
export function chooseSections(sections, names) {
  const unknown = names.find((name) => !sections[name]);
  if (unknown) {
    console.error(`There is no section ${unknown}; there are ${Object.keys(sections).join(", ")}.`);
    process.exit(2);
  }
  return names.length > 0 ? names : Object.keys(sections);
}
