// Text goes into the page as text, never as markup, since some of it comes from the visitor's file.

type Content = Node | string;

export function byId<T extends Element = HTMLElement>(id: string): T {
  return document.querySelector(`#${id}`) as T;
}

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: Content[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function tableRow(heading: Content, cells: Content[]): HTMLTableRowElement {
  return create(
    "tr",
    {},
    create("th", { scope: "row" }, heading),
    ...cells.map((cell) => create("td", {}, cell)),
  );
}

/** Replaces a table's content, and hides it if there are no rows. Each row's first cell heads it. */
export function fillTable(table: HTMLTableElement, headings: Content[], rows: Content[][]): void {
  const head = create("tr", {}, ...headings.map((heading) => create("th", { scope: "col" }, heading)));
  const body = rows.map(([heading, ...cells]) => tableRow(heading, cells));
  table.replaceChildren(create("thead", {}, head), create("tbody", {}, ...body));
  table.hidden = rows.length === 0;
}

/** Adds a row to a table whose columns are the record's keys. Its first value heads the row. */
export function addRecord(table: HTMLTableElement, record: Record<string, Content>): void {
  const titles = Object.keys(record);
  const [heading, ...cells] = Object.values(record);
  const row = tableRow(heading, cells);
  for (const [i, title] of titles.entries()) row.cells[i].dataset.title = title;
  const headings = titles.map((title) => create("th", { scope: "col" }, title));
  table.createTHead().replaceChildren(create("tr", {}, ...headings));
  (table.tBodies[0] ?? table.createTBody()).append(row);
  table.hidden = false;
}

export function clearRecords(table: HTMLTableElement): void {
  table.replaceChildren();
  table.hidden = true;
}

/** A bar that is filled to `share`, in the colour of its side. */
export function bar(share: number, side: string): HTMLElement {
  const element = create("i", { className: `bar ${side}` });
  element.style.setProperty("--share", `${100 * share}%`);
  return element;
}

export function download(file: File): void {
  const href = URL.createObjectURL(file);
  create("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Runs `work`, and shows in `box` how it failed. */
export async function showingErrors(box: HTMLElement, work: () => Promise<void>): Promise<void> {
  box.textContent = "";
  try {
    await work();
  } catch (error) {
    box.textContent = error instanceof Error ? error.message : String(error);
    box.scrollIntoView({ block: "nearest" });
  }
}

/** Calls that come during `work` lead to one more run after it, so that a picture never trails its controls. */
export function latestOnly(errorBox: HTMLElement, work: () => Promise<void>): () => Promise<void> {
  let isWanted = false;
  let isRunning = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    while (isWanted) {
      isWanted = false;
      await showingErrors(errorBox, work);
    }
    isRunning = false;
  };
}
