// What each column adds to a linear model's score, found by varying it alone in one row.
import type { Model } from "sreda";
import { currentModels } from "./models.ts";
import { currentSource, variations } from "./source.ts";

/** The work grows with the square of this. */
const MAX_COLUMNS = 200;
const MAX_CATEGORIES = 50;

type Input = NonNullable<Model["encoding"]["table"]>["inputs"][number];

export interface Effect {
  name: string;
  /** Ascending numbers, or categories. */
  values: number[] | string[];
  /** The score at each value, less its mean over them. */
  ordinary: number[];
  robust: number[];
}

function valuesOf(input: Input): Effect["values"] {
  if (input.kind === "spline") return input.knots;
  if (input.kind === "category") return input.categories.slice(0, MAX_CATEGORIES);
  if (input.kind !== "number") return [];
  const { names = [], cells = [] } = currentSource().table ?? {};
  const numbers = cells[names.indexOf(input.name)].filter(Number.isFinite) as number[];
  if (numbers.length === 0) return [input.mean - input.scale, input.mean + input.scale];
  return [numbers.reduce((a, b) => Math.min(a, b)), numbers.reduce((a, b) => Math.max(a, b))];
}

/** The strongest first. `output` is the class whose score is wanted, where there are more than two. */
export function effects(output: number): Effect[] {
  const { ordinary, robust, scored } = currentModels();
  const inputs = robust.hiddenLayers.length > 0 ? [] : (robust.encoding.table?.inputs ?? []);
  const columns = inputs
    .slice(0, MAX_COLUMNS)
    .map((input) => ({ name: input.name, values: valuesOf(input) }))
    .filter(({ values }) => values.length > 1);
  if (columns.length === 0) return [];
  const data = variations(
    scored[0],
    columns.flatMap(({ name, values }) => values.map((value): [string, unknown] => [name, value])),
  );
  const [before, after] = [ordinary, robust].map((model) => {
    const outputs = model.intercepts.length;
    const scores = [...model.decisionFunction(data)].filter((_, k) => k % outputs === output);
    return columns.map(({ values }) => {
      const own = scores.splice(0, values.length);
      const mean = own.reduce((sum, score) => sum + score) / own.length;
      return own.map((score) => score - mean);
    });
  });
  const reach = ({ robust }: Effect) => Math.max(...robust) - Math.min(...robust);
  return columns
    .map((column, j) => ({ ...column, ordinary: before[j], robust: after[j] }))
    .sort((a, b) => reach(b) - reach(a));
}
