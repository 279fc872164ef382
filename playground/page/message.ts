// A message that is classified at each key, with its words coloured by what they add to the answer.

import { textOf } from "../worker/columns.ts";
import type { Piece } from "../worker/highlights.ts";
import type { Reply } from "../worker/models.ts";
import { bar, byId, create, latestOnly } from "./dom.ts";
import { percent, significant } from "./format.ts";
import { solver } from "./tasks.ts";

const WORDS_NAMED = 3;
/** A word with less than this share of the strongest one's amount is left plain. */
const FAINTEST = 0.12;

const box = byId<HTMLTextAreaElement>("message");

function showPieces(pieces: Piece[], isClass: boolean): void {
  const strongest = pieces.reduce((most, { amount }) => Math.max(most, Math.abs(amount)), 0);
  const counts = ({ amount }: Piece) => Math.abs(amount) > FAINTEST * strongest;
  const marks = document.createDocumentFragment();
  for (const piece of pieces) {
    const { text, amount } = piece;
    const mark = create("mark", { className: amount > 0 ? "for" : "against" }, text);
    mark.style.setProperty("--strength", String(Math.abs(amount) / strongest));
    marks.append(counts(piece) ? mark : text);
  }
  // A last line that is empty would otherwise have no height.
  byId("marks").replaceChildren(marks, "\n");

  const ranked = pieces.filter(counts).sort((a, b) => Math.abs(b.amount) - Math.abs(a.amount));
  const list = (side: string, title: string, sign: number) => {
    const words = new Set(ranked.filter(({ amount }) => sign * amount > 0).map(({ text }) => text));
    const chips = [...words].slice(0, WORDS_NAMED).map((word) => create("mark", { className: side }, word));
    return chips.length > 0 ? [create("span", {}, title, ...chips.flatMap((chip) => [" ", chip]))] : [];
  };
  const lists = [
    ...list("for", isClass ? "For it:" : "Raising it:", 1),
    ...list("against", isClass ? "Against it:" : "Lowering it:", -1),
  ];
  byId("reasons").replaceChildren(...lists);
}

function showReply({ prediction, chances, pieces }: Reply, explains: boolean): void {
  const isClass = chances.length > 0;
  byId("prediction").textContent = isClass ? String(prediction) : significant(prediction as number, 3);
  byId("chances").replaceChildren(
    ...chances.map(({ label, probability }, k) =>
      create(
        "li",
        {},
        create("span", {}, String(label)),
        bar(probability, k === 0 ? "robust" : "ordinary"),
        percent(probability, 0),
      ),
    ),
  );
  showPieces(pieces, isClass);
  if (!explains) byId("reasons").textContent = "A network cannot say which words decided.";
  else if (!byId("reasons").hasChildNodes())
    byId("reasons").textContent = "No word here is known, so the text has no say in the answer.";
}

/** Starts with a row that the model was not fitted on. Without a column of text, hides the panel. */
export async function showMessage(column: string | undefined, explains: boolean): Promise<void> {
  byId("try").hidden = column === undefined;
  if (column === undefined) return;
  let turn = 0;
  let row = 0;
  const classify = async () => showReply(await solver().reply(row, column, box.value), explains);
  async function nextRow(): Promise<void> {
    const next = await solver().scoredRow(turn++);
    const others = next.cells.filter(([name]) => name !== column);
    row = next.row;
    box.value = textOf(next.cells.find(([name]) => name === column)?.[1]);
    byId("other-cells").textContent =
      others.length > 0
        ? `With ${others.map(([name, cell]) => `${name} = ${textOf(cell)}`).join(", ")}.`
        : "";
    await classify();
  }
  box.oninput = latestOnly(byId("fit-error"), classify);
  byId("next-message").onclick = latestOnly(byId("fit-error"), nextRow);
  await nextRow();
}
