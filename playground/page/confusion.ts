// The confusion matrix, shaded by each cell's share of its row.
import type { Label } from "sreda";
import { byId, create, fillTable } from "./dom.ts";
import { whole } from "./format.ts";

const MAX_CLASSES = 10;
/** The headings of more columns than this are turned on their side. */
const FEW_CLASSES = 3;

/** All the classes, or else those of the commonest confusions. */
function chooseClasses(confusion: number[][]): number[] {
  if (confusion.length <= MAX_CLASSES) return [...confusion.keys()];
  const mistakes = confusion
    .flatMap((row, actual) =>
      row.flatMap((count, said) => (count > 0 && said !== actual ? { count, actual, said } : [])),
    )
    .sort((a, b) => b.count - a.count);
  const involved = new Set([...mistakes.flatMap(({ actual, said }) => [actual, said]), ...confusion.keys()]);
  return [...involved].slice(0, MAX_CLASSES);
}

export function showConfusion(confusion: number[][] | undefined, classes: Label[]): void {
  byId("confusion-panel").hidden = !confusion;
  if (!confusion) return;
  const table = byId<HTMLTableElement>("confusion");
  const shown = chooseClasses(confusion);
  const heading = (k: number) => create("span", { title: String(classes[k]) }, String(classes[k]));
  const rows = shown.map((actual) => {
    const total = confusion[actual].reduce((sum, count) => sum + count);
    const cells = shown.map((said) => {
      const count = confusion[actual][said];
      const cell = create(
        "span",
        { className: count === 0 ? "none" : said === actual ? "for" : "against" },
        whole(count),
      );
      cell.style.setProperty("--strength", String(Math.sqrt(count / (total || 1))));
      return cell;
    });
    return [heading(actual), ...cells];
  });
  fillTable(table, ["", ...shown.map(heading)], rows);
  table.classList.toggle("turned", shown.length > FEW_CLASSES);
  const part =
    shown.length < classes.length
      ? ` These ${shown.length} of the ${classes.length} classes are the most confused.`
      : "";
  byId("confusion-note").textContent =
    `Each row is a true class, and each column what the robust model said.${part}`;
}
