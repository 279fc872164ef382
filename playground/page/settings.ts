// The form that says what to fit. A column's option has its position as its value.
import type { Column } from "../worker/columns.ts";
import type { Question } from "../worker/comparison.ts";
import type { Opened } from "../worker/source.ts";
import { byId } from "./dom.ts";
import { canGroup, guessGroups, guessLabel, guessLoss, guessText } from "./guess.ts";
import { uncheckedColumns } from "./preview.ts";

const HIDDEN_UNITS = 64;

const select = (id: string) => byId<HTMLSelectElement>(id);
let columns: Column[] = [];
let isTable = false;

const chosen = (id: string): Column | undefined => columns[Number.parseInt(select(id).value, 10)];
const optionFor = (column: Column) => new Option(column.name, String(columns.indexOf(column)));

function choose(id: string, column: Column | undefined): void {
  select(id).value = column ? String(columns.indexOf(column)) : "none";
}

/** Keeps the present choice if it is still on offer. */
function offer(id: string, options: HTMLOptionElement[]): void {
  const { value } = select(id);
  select(id).replaceChildren(...options);
  if (options.some((option) => option.value === value)) select(id).value = value;
}

/** Brings the other controls into line with the one that `changed`. */
export function adaptSettings(changed: HTMLElement): void {
  const label = chosen("label") as Column;
  if (changed.id === "label") select("loss").value = guessLoss(label);
  // Robustness is in the units of the loss, so a value chosen for one label means nothing for another.
  if (["label", "loss"].includes(changed.id)) byId<HTMLInputElement>("rho").value = "";
  const texts = columns.filter((column) => column !== label && column.numbers === "none");
  offer("text", [new Option("none", "none"), ...texts.map(optionFor)]);
  if (changed.id === "label") choose("text", guessText(columns, label));
  byId("text-field").hidden = texts.length === 0;
  const candidates = columns.filter((column) => column !== label && canGroup(column));
  const classes = select("loss").value === "logistic" ? [new Option("the classes", "classes")] : [];
  offer("groups", [...classes, new Option("no groups", "none"), ...candidates.map(optionFor)]);
  const others = chosen("groups") ? candidates.filter((column) => column !== chosen("groups")) : [];
  offer("crossed", [new Option("nothing else", "none"), ...others.map(optionFor)]);
  select("crossed").disabled = others.length === 0;
}

/** Nothing is carried over from the last file. */
export function resetSettings(file: Opened): void {
  ({ columns } = file);
  isTable = file.format !== "LIBSVM";
  for (const id of ["groups", "crossed"]) select(id).replaceChildren();
  select("label").replaceChildren(...columns.map(optionFor));
  byId<HTMLFormElement>("workbench").reset();
  const label = guessLabel(columns);
  choose("label", label);
  select("label").disabled = !isTable;
  adaptSettings(select("label"));
  const groups = guessGroups(columns, label);
  // A text classifier is judged on all its messages, and may have very many classes.
  if (groups || chosen("text")) choose("groups", groups);
  const hasNumbers = columns.some(
    (column) => column !== label && column.numbers !== "none" && column.distinct > 2,
  );
  select("model").options[0].disabled = !isTable;
  select("model").value = hasNumbers ? "curves" : "linear";
  adaptSettings(select("groups"));
}

/** Holds only the options that differ from the library's defaults, since it is also shown as code. */
export function readQuestion(): Question {
  const label = chosen("label")?.name;
  const groups = ["groups", "crossed"].flatMap((id) => chosen(id)?.name ?? []);
  const drop = uncheckedColumns().filter((name) => name !== label);
  const text = chosen("text")?.name;
  const robustness = byId<HTMLInputElement>("rho");
  return {
    ...(isTable && { label }),
    ...(select("loss").value === "squared" && { loss: "squared" }),
    ...(text !== undefined && !drop.includes(text) && { text: [text] }),
    ...(select("model").value === "curves" && { splines: true }),
    ...(drop.length > 0 && { drop }),
    ...(groups.length > 0 && { groups }),
    ...(select("groups").value === "classes" && { groupByClass: true }),
    ...(select("model").value === "network" && { hidden: [HIDDEN_UNITS] }),
    ...(robustness.value !== "" && { robustness: robustness.valueAsNumber }),
  };
}
