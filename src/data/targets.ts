import { invalidData, SredaError, show } from "../errors.ts";
import type { Label, Labels } from "./dataset.ts";
import { cellNumber, fold } from "./table/cells.ts";
import { columnOf } from "./table/column.ts";
import { holdsNumbers } from "./table/column-kinds.ts";
import { noteLabelSpellings } from "./table/labels.ts";
import { listOf, type PackedTable } from "./table/packed-table.ts";
import { kindsOf } from "./table/roles.ts";
import { spelledNumbersOf } from "./table/spelled-numbers.ts";

/** As many as ImageNet has. More are far likelier a number or an identifier given as the label by mistake. */
const MAX_CLASSES = 1000;
/** Up to this many distinct numbers are taken for classes without question, as the 20 newsgroups must be. */
const FEW_CLASSES = 20;
/** Fewer distinct numbers than this are classes even in a small example where none recurs. */
const FEWEST_MEASUREMENTS = 5;
/** What is this many times smaller than the usual counts as rare. */
const RARE_CLASS = 10;
const REGRESSION_HINT = 'to predict a number, use the loss "squared"';

export interface Targets {
  /** Each row's index in `classes`, or its number when there are no classes. */
  targets: Float64Array;
  classes: Label[];
}

/** Names a row in a message. */
type Place = (row: number) => string;

function numberTargets(labels: Labels, place: Place): Targets {
  const targets = spelledNumbersOf(columnOf(labels));
  for (let i = 0; i < targets.length; i++) {
    if (Number.isNaN(targets[i])) {
      invalidData(`labels: ${place(i)} is ${show(labels[i])}, but the squared loss needs a finite number`);
    }
  }
  return { targets, classes: [] };
}

function checkClass(label: unknown, first: unknown, place: string): asserts label is Label {
  if (typeof label !== "string" && typeof label !== "boolean" && !Number.isFinite(label)) {
    invalidData(`labels: ${place} is ${show(label)}, not a finite number, a string or a boolean`);
  }
  if (typeof label !== typeof first) {
    invalidData(`labels: ${place} is the ${typeof label} ${show(label)}, but the first is a ${typeof first}`);
  }
}

/** Numbers the classes in order of appearance. */
function findClasses(labels: Labels, place: Place): Targets {
  const targets = new Float64Array(labels.length);
  const found = new Map<unknown, number>();
  const first = labels[0];
  let second = first;
  checkClass(first, first, place(0));
  found.set(first, 0);
  for (let i = 1; i < targets.length; i++) {
    const label = labels[i];
    // Two classes, the usual case, never reach the map.
    if (label === first) continue;
    let index = label === second ? 1 : found.get(label);
    if (index === undefined) {
      checkClass(label, first, place(i));
      index = found.size;
      if (index === 1) second = label;
      if (index === MAX_CLASSES) {
        const hint = typeof label === "number" ? `; ${REGRESSION_HINT}` : "";
        throw new SredaError("TOO_LARGE", `the labels pass the limit of ${MAX_CLASSES} classes${hint}`);
      }
      found.set(label, index);
    }
    targets[i] = index;
  }
  return { targets, classes: [...found.keys()] as Label[] };
}

/** The classes come out in ascending order of `sortKey`, and count as numbers if it gives numbers. */
export function classTargets(labels: Labels, place: Place, sortKey = (label: Label) => label): Targets {
  const { targets, classes: found } = findClasses(labels, place);
  if (found.length === 1) {
    invalidData(`the labels have only one class, ${show(found[0])}; a classifier needs at least two`);
  }
  const keys = found.map(sortKey);
  if (found.length > FEW_CLASSES && keys.every((key) => typeof key === "number")) {
    if (!keys.every(Number.isInteger) || found.length > labels.length / 2) {
      invalidData(
        `the labels look continuous, with ${found.length} distinct numbers in ${labels.length} rows; ` +
          `${REGRESSION_HINT}, or if they are classes give them as strings (in a table, name their column in the option categorical)`,
      );
    }
  }
  const compare = (a: Label, b: Label) => Number(a > b) - Number(a < b);
  const classes = [...found].sort((a, b) => compare(sortKey(a), sortKey(b)) || compare(a, b));
  const rank = found.map((label) => classes.indexOf(label));
  if (rank.some((to, from) => to !== from)) {
    for (let i = 0; i < targets.length; i++) targets[i] = rank[targets[i]];
  }
  return { targets, classes };
}

function countClasses({ targets, classes }: Targets): Int32Array {
  const counts = new Int32Array(classes.length);
  for (let i = 0; i < targets.length; i++) counts[targets[i]]++;
  return counts;
}

/** A note if the classes look like the values of a measurement. */
function regressionNotes(found: Targets): string[] {
  const numbers = found.classes.map(cellNumber);
  const { length } = numbers;
  if (length < FEWEST_MEASUREMENTS || numbers.some(Number.isNaN)) return [];
  const rowsPerClass = found.targets.length / length;
  const areWhole = numbers.every(Number.isInteger);
  const isNumbering = areWhole && Math.min(...numbers) <= 1 && Math.max(...numbers) <= length;
  // A measurement has thin tails, where numbered classes are of like size.
  const hasTails = () => Math.min(...countClasses(found)) < rowsPerClass / RARE_CLASS;
  const isMany = length > (areWhole ? FEW_CLASSES : FEW_CLASSES / 2) && (!isNumbering || hasTails());
  if (!isMany && rowsPerClass >= 2) return [];
  return [
    `The label has ${length} distinct numbers, and each was made a class. To predict a number, use the loss "squared".`,
  ];
}

/** Past 2⁵³, whole numbers that were written differently may have become one. */
function roundedClassNotes({ classes }: Targets): string[] {
  const large = classes.find(
    (label) => typeof label === "number" && Math.abs(label) > Number.MAX_SAFE_INTEGER,
  );
  if (large === undefined) return [];
  return [
    `The label ${large} is too long for a number to keep its digits, so classes may have merged: give them as text.`,
  ];
}

/** A note on the classes that may be typing mistakes. */
function loneClassNotes(found: Targets): string[] {
  const counts = countClasses(found);
  const lone = found.classes.filter((_, k) => counts[k] === 1);
  if (lone.length === 0 || found.targets.length < RARE_CLASS * lone.length) return [];
  return [`Only one row has the label ${listOf(lone)}: check for a typing mistake.`];
}

/** Adds to `notes` what a reader of the classes would not guess. `table` has the same rows as the labels. */
export function readTargets(
  labels: Labels,
  numeric: boolean,
  place: Place,
  notes: string[],
  table?: PackedTable,
): Targets {
  const label = table?.roles?.label;
  const mayBeNumbers = table && label !== undefined && (kindsOf(table).get(label) ?? "numeric") === "numeric";
  // A mistyped number would otherwise become a class of its own.
  if (mayBeNumbers && typeof labels[0] === "string") holdsNumbers(table, label, columnOf(labels));
  if (numeric) return numberTargets(labels, place);
  // Text in the label column that spells numbers, such as "07", is ordered and checked as numbers.
  const isNumber = (cell: unknown) => !Number.isNaN(cellNumber(cell));
  const areNumbers =
    typeof labels[0] === "number" || (mayBeNumbers && Array.prototype.every.call(labels, isNumber));
  const caseless = (name: Label) => (table && typeof name === "string" ? fold(name) : name);
  const targets = classTargets(labels, place, areNumbers ? cellNumber : caseless);
  const warnings = areNumbers ? regressionNotes(targets) : [];
  notes.unshift(...warnings);
  if (table && warnings.length === 0) notes.push(...loneClassNotes(targets));
  notes.push(...roundedClassNotes(targets));
  if (table) noteLabelSpellings(table, targets.classes, notes);
  return targets;
}
