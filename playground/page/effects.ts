// A small plot for each column, all on one scale: a curve for numbers, and bars for categories.
import type { Label } from "sreda";
import type { Effect } from "../worker/effects.ts";
import { byId, create, latestOnly } from "./dom.ts";
import { figures, whole } from "./format.ts";
import { pointList, shape } from "./svg.ts";
import { solver } from "./tasks.ts";

const MAX_PLOTS = 24;
const MAX_BARS = 5;
const SIDES = ["ordinary", "robust"] as const;

const signed = (value: number) => `${value < 0 ? "−" : "+"}${figures(Math.abs(value), 2)}`;

/** `place` takes a score to a percentage of the scale. */
function curve(effect: Effect, place: (score: number) => number): Node[] {
  const values = effect.values as number[];
  const [first, last] = [values[0], values[values.length - 1]];
  const across = (value: number) => (100 * (value - first)) / (last - first);
  const lines = SIDES.map((side) =>
    shape("polyline", {
      class: side,
      points: pointList(values.map((value, k) => [across(value), 100 - place(effect[side][k])])),
    }),
  );
  const ends = [effect.robust[0], effect.robust[values.length - 1]].map(signed);
  const plot = shape(
    "svg",
    {
      viewBox: "0 0 100 100",
      preserveAspectRatio: "none",
      role: "img",
      "aria-label": `The robust score goes from ${ends[0]} to ${ends[1]}`,
    },
    shape("line", { class: "zero", x2: 100, y1: 50, y2: 50 }),
    ...lines,
  );
  return [
    plot,
    create("div", { className: "ends" }, ...[first, last].map((end) => create("span", {}, figures(end, 4)))),
  ];
}

function bars({ values, ordinary, robust }: Effect, place: (score: number) => number): Node[] {
  const shown = [...robust.keys()]
    .sort((a, b) => Math.abs(robust[b]) - Math.abs(robust[a]))
    .slice(0, MAX_BARS)
    .sort((a, b) => robust[b] - robust[a]);
  const rows = shown.map((k) => {
    const marks = [ordinary[k], robust[k]].map((score, i) => {
      const mark = create("i", { className: SIDES[i] });
      mark.style.marginLeft = `${Math.min(50, place(score))}%`;
      mark.style.width = `${Math.abs(place(score) - 50)}%`;
      return mark;
    });
    const track = create("span", { role: "img", ariaLabel: signed(robust[k]) }, ...marks);
    return create("li", {}, create("span", {}, String(values[k]) || "(missing)"), track);
  });
  return [create("ul", {}, ...rows)];
}

function draw(all: Effect[], meaning: string): void {
  const effects = all.slice(0, MAX_PLOTS);
  const reach = Math.max(
    ...effects.flatMap(({ ordinary, robust }) => [...ordinary, ...robust].map(Math.abs)),
  );
  const place = (score: number) => 50 + (48 * score) / (reach || 1);
  const plots = effects.map((effect) => {
    const span = Math.max(...effect.robust) - Math.min(...effect.robust);
    return create(
      "figure",
      {},
      create("figcaption", {}, create("strong", {}, effect.name), `spans ${figures(span, 2)}`),
      ...(typeof effect.values[0] === "number" ? curve : bars)(effect, place),
    );
  });
  byId("effects").replaceChildren(...plots);
  byId("effects-panel").hidden = plots.length === 0;
  const more = all.length > MAX_PLOTS ? ` These are the strongest ${MAX_PLOTS} of ${whole(all.length)}.` : "";
  byId("effects-note").textContent = `${meaning} All plots have one scale.${more}`;
}

export function showEffects(classes: Label[]): Promise<void> {
  const choice = byId<HTMLSelectElement>("effects-class");
  choice.replaceChildren(...classes.map((label) => new Option(String(label))));
  byId("effects-class-field").hidden = classes.length <= 2;
  const update = async () => {
    const favoured = classes.length > 2 ? choice.value : classes[1];
    const meaning =
      classes.length > 0 ? `Up, or right, favours “${favoured}”.` : "Up, or right, raises the prediction.";
    draw(await solver().effects(Math.max(0, choice.selectedIndex)), meaning);
  };
  choice.onchange = latestOnly(byId("fit-error"), update);
  return update();
}
