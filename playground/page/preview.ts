// The first rows of the file, under a box for each column that keeps it or leaves it out.
import { type Column, MANY_VALUES } from "../worker/columns.ts";
import type { Question } from "../worker/comparison.ts";
import type { Opened } from "../worker/source.ts";
import { byId, create, fillTable } from "./dom.ts";
import { percent, whole } from "./format.ts";

/** A wider table shows its first and last columns. */
const MAX_COLUMNS = 60;

let shown: { column: Column; box: HTMLInputElement; kind: HTMLElement }[] = [];

export function shownPositions(count: number): number[] {
  const all = Array.from({ length: count }, (_, j) => j);
  return all.filter((j) => j < MAX_COLUMNS / 2 || j >= count - MAX_COLUMNS / 2);
}

function kindOf({ distinct, numbers, gaps }: Column): string {
  const few = `${distinct} value${distinct === 1 ? "" : "s"}`;
  const kind = numbers !== "none" && distinct > 2 ? "numbers" : distinct > MANY_VALUES ? "text" : few;
  return gaps > 0 ? `${kind}, ${percent(Math.max(0.01, gaps), 0)} empty` : kind;
}

export function showPreview({ format, columns, preview }: Opened): void {
  const table = byId<HTMLTableElement>("preview");
  const note = byId("preview-note");
  if (format === "LIBSVM") {
    shown = [];
    fillTable(table, ["label", "features"], preview);
    note.textContent = "The first rows.";
    return;
  }
  const positions = shownPositions(columns.length);
  shown = positions.map((j) => ({
    column: columns[j],
    box: create("input", { type: "checkbox", defaultChecked: true, ariaLabel: `Use ${columns[j].name}` }),
    kind: create("small", {}),
  }));
  const headings = shown.map(({ column, box, kind }) =>
    create("label", {}, create("span", { className: "check" }, box, column.name), kind),
  );
  fillTable(
    table,
    headings,
    preview.map((row) => positions.map((j) => row[j])),
  );
  const hidden = columns.length - positions.length;
  note.textContent = `The first rows${hidden > 0 ? `, less ${whole(hidden)} columns in the middle` : ""}. Untick a column to leave it out of the model.`;
}

export function uncheckedColumns(): string[] {
  return shown.filter(({ box }) => !box.checked).map(({ column }) => column.name);
}

/** Shows which column is the label, which form the groups, and which are left out. */
export function markColumns({ label, groups = [], text = [], drop = [] }: Question): void {
  const { rows } = byId<HTMLTableElement>("preview");
  shown.forEach(({ column, box, kind }, j) => {
    const role = column.name === label ? "label" : groups.includes(column.name) ? "groups" : "";
    const isText = text.includes(column.name);
    box.hidden = role === "label";
    kind.textContent = role ? `${role}: ${kindOf(column)}` : isText ? "read word by word" : kindOf(column);
    for (const row of rows) row.cells[j].className = `${role} ${drop.includes(column.name) ? "dropped" : ""}`;
  });
}
