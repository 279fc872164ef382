// A table's labels as targets, with the checks and notes that its label column allows.
import type { Label, Labels } from "./dataset.ts";
import { cellNumber, fold } from "./table/cells.ts";
import { columnOf } from "./table/column.ts";
import { holdsNumbers } from "./table/column-kinds.ts";
import { noteLabelSpellings } from "./table/labels.ts";
import type { PackedTable } from "./table/packed-table.ts";
import { kindsOf } from "./table/roles.ts";
import {
  classTargets,
  loneClassNotes,
  numberTargets,
  regressionNotes,
  roundedClassNotes,
} from "./targets.ts";

/** Adds to `notes` what a reader of the classes would not guess. */
export function tableTargets(
  table: PackedTable,
  labels: Labels,
  place: (row: number) => string,
  numeric: boolean,
  notes: string[],
) {
  const label = table.roles?.label;
  const kind = kindsOf(table).get(label as string);
  // A mistyped number would otherwise become a class of its own.
  if (label !== undefined && !kind && typeof labels[0] === "string")
    holdsNumbers(table, label, columnOf(labels));
  if (numeric) return numberTargets(labels, place);
  // Text in the label column that spells numbers, such as "07", is ordered and checked as numbers.
  const mayBeNumber = (!kind || kind === "numeric") && (label !== undefined || typeof labels[0] === "number");
  const isNumber = (cell: unknown) => !Number.isNaN(cellNumber(cell));
  const areNumbers = mayBeNumber && isNumber(labels[0]) && Array.prototype.every.call(labels, isNumber);
  const caseless = (name: Label) => (typeof name === "string" ? fold(name) : name);
  const targets = classTargets(labels, place, areNumbers ? cellNumber : caseless);
  const warnings = areNumbers ? regressionNotes(targets) : [];
  notes.unshift(...warnings);
  if (warnings.length === 0) notes.push(...loneClassNotes(targets));
  notes.push(...roundedClassNotes(targets));
  noteLabelSpellings(table, targets.classes, notes);
  return targets;
}
