// Which group each row is in, for `fit` and `evaluate` alike.
import { type Check, expecting, flag } from "../checks.ts";
import { checkLength, type Dataset, type Label, sum } from "../data/dataset.ts";
import { type Categories, categorise, isNested } from "../data/table/categories.ts";
import { cellNumber } from "../data/table/cells.ts";
import { type Column, columnOf, indexer } from "../data/table/column.ts";
import { findColumn, nameFinder } from "../data/table/names.ts";
import { asTable, type Table } from "../data/table/table.ts";
import { invalidData, SredaError, show } from "../errors.ts";

type ColumnName = string | number;

export interface GroupOptions {
  /** A table's column, or several to cross. For other data, give `groups` beside the features. */
  groups?: ColumnName | readonly ColumnName[];
  /** Whether each group is split by class, which is the default with classes. Alone, the classes are the groups. */
  groupByClass?: boolean;
}

export interface GroupName {
  /** `group` and `label` together, for display. */
  name: string;
  /** The group's value as text; crossed columns are joined by ", ". Empty where the classes alone are the groups. */
  group: string;
  /** The class, where groups are split by class. */
  label?: Label;
}

/** Rows in groups, none of them empty, in the order of their values. */
export interface Grouping {
  codes: Int32Array;
  names: GroupName[];
}

/** One column's values for all given rows. */
export type Factor = Pick<Categories, "codes" | "keys" | "texts"> & { name?: string; verbatim?: boolean };

/** Each group has an entry in the report, which is saved with the model. */
const MAX_GROUPS = 10_000;
/** As for labels: up to this many distinct numbers are taken for categories without question. */
const FEW_VALUES = 20;

const isColumn = (value: unknown) => typeof value === "string" || Number.isInteger(value);

export const groupChecks: Record<keyof GroupOptions, Check> = {
  groups: /* @__PURE__ */ expecting(
    "a column's name or position, or an array of them (one value for each row goes in data.groups)",
    (value) =>
      Array.isArray(value) ? value.every(isColumn) && new Set(value).size === value.length : isColumn(value),
  ),
  groupByClass: flag,
};

export function columnList(groups: GroupOptions["groups"] = []): readonly ColumnName[] {
  return typeof groups === "object" ? groups : [groups];
}

/** `name` is the column's, if the values are in one. Without a name, whole numbers are taken for codes. */
function readFactor(column: Column, verbatim: boolean, isCodes: boolean, name?: string): Factor {
  if (column.values.some(isNested)) invalidData("groups must be numbers or text, not objects");
  const factor = { ...categorise(column, verbatim), name, verbatim };
  if (factor.keys.length <= FEW_VALUES || isCodes) return factor;
  const numbers = factor.keys.filter((key) => key !== "").map(cellNumber);
  if (numbers.some(Number.isNaN) || (name === undefined && numbers.every(Number.isInteger))) return factor;
  const subject = name === undefined ? "the values look" : `the column ${show(name)} looks`;
  const remedy = name === undefined ? "give them as strings" : "name it in the option categorical";
  return invalidData(
    `groups: ${subject} continuous, with ${numbers.length} distinct numbers; cut it into bands, or if they are codes ${remedy}`,
  );
}

/**
 * The named columns, dropped or not, or else the dataset's own `groups`. Empty if there are neither.
 * `trained` adds to the table's roles those that a model knows of.
 */
export function readFactors(
  { features, groups }: Dataset,
  columns: readonly ColumnName[],
  rows: number,
  trained: Table["roles"] = {},
): Factor[] {
  if (columns.length === 0)
    return groups == null ? [] : [readFactor(columnOf(checkLength(groups, "groups", rows)), true, false)];
  const table = asTable(features);
  if (!table) {
    throw new SredaError(
      "INVALID_OPTION",
      "groups names columns of a table, but the data is a matrix: give one value a row as data.groups",
    );
  }
  return columns.map((column) => {
    const position = findColumn(table, column, "groups");
    const name = table.names[position];
    const is = (role: "verbatim" | "categorical") =>
      !!table.roles?.[role]?.includes(name) || nameFinder(trained[role] ?? [])(name) >= 0;
    return readFactor(table.columns[position], is("verbatim"), is("verbatim") || is("categorical"), name);
  });
}

/** The place in `order` of each of its entries. */
function ranksIn(order: number[]): Int32Array {
  const ranks = new Int32Array(order.length);
  for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
  return ranks;
}

/** Splits each group by a second code, which is below `count`. The new groups are in the order of both. */
function split(
  grouping: Grouping,
  codeOf: (row: number) => number,
  count: number,
  rename: (name: GroupName, code: number) => GroupName,
): Grouping {
  const pairs: number[] = [];
  const indexOf = indexer(pairs);
  const codes = new Int32Array(grouping.codes.length);
  for (let i = 0; i < codes.length; i++) {
    codes[i] = indexOf(grouping.codes[i] * count + codeOf(i));
    if (pairs.length > MAX_GROUPS)
      throw new SredaError(
        "TOO_LARGE",
        `the groups pass the limit of ${MAX_GROUPS}: merge some, or cross fewer columns`,
      );
  }
  const places = ranksIn(pairs.sort((a, b) => a - b).map(indexOf));
  for (let i = 0; i < codes.length; i++) codes[i] = places[codes[i]];
  return {
    codes,
    names: pairs.map((pair) => rename(grouping.names[Math.floor(pair / count)], pair % count)),
  };
}

const joined = (first: string, second: string) => (first ? `${first}, ${second}` : second);

/** Numbers by value, then text, then the missing group. */
function sortedCategories(keys: string[]): number[] {
  const numbers = keys.map((key) => (Number.isNaN(cellNumber(key)) ? Infinity : cellNumber(key)));
  const byText = (a: string, b: string) => Number(a === "") - Number(b === "") || (a < b ? -1 : 1);
  return [...keys.keys()].sort((a, b) => numbers[a] - numbers[b] || byText(keys[a], keys[b]));
}

/** The groups of `count` rows that these factors give, crossed. `rows` picks them from the given ones. */
export function crossFactors(factors: Factor[], count: number, rows?: ArrayLike<number>): Grouping {
  let grouping: Grouping = { codes: new Int32Array(count), names: [{ name: "", group: "" }] };
  for (const { codes, keys, texts } of factors) {
    const sorted = sortedCategories(keys);
    const ranks = ranksIn(sorted);
    grouping = split(
      grouping,
      (i) => ranks[codes[rows ? rows[i] : i]],
      keys.length,
      ({ group }, rank) => {
        const name = joined(group, texts[sorted[rank]]);
        return { name, group: name };
      },
    );
  }
  return grouping;
}

/** A target past the last class stands for any class that the model lacks. */
export function splitByClass(grouping: Grouping, targets: Float64Array, classes: readonly Label[]): Grouping {
  if (classes.length === 0)
    throw new SredaError("INVALID_OPTION", "groupByClass needs classes, and a regression has none");
  return split(
    grouping,
    (i) => targets[i],
    classes.length + 1,
    ({ group }, k) =>
      k < classes.length
        ? { name: joined(group, String(classes[k])), group, label: classes[k] }
        : { name: joined(group, "(unknown class)"), group },
  );
}

/** Each group's total of the weights, times the values if there are any. Absent weights are all 1. */
export function groupTotals(
  { codes, names }: Grouping,
  weights?: Float64Array,
  values?: Float64Array,
): Float64Array {
  const totals = new Float64Array(names.length);
  for (let i = 0; i < codes.length; i++)
    totals[codes[i]] += (weights ? weights[i] : 1) * (values ? values[i] : 1);
  return totals;
}

export function groupMeans(grouping: Grouping, values: Float64Array, weights?: Float64Array): Float64Array {
  const totals = groupTotals(grouping, weights);
  return groupTotals(grouping, weights, values).map((total, g) => total / totals[g]);
}

/** The weights, rescaled so that every group has an equal share of the same total. */
export function balanceGroups(grouping: Grouping, weights?: Float64Array): Float64Array {
  const totals = groupTotals(grouping, weights);
  const present = totals.filter((total) => total > 0);
  const share = sum(present) / present.length;
  const balanced = new Float64Array(grouping.codes.length);
  for (let i = 0; i < balanced.length; i++) {
    const weight = weights ? weights[i] : 1;
    if (weight > 0) balanced[i] = weight * (share / totals[grouping.codes[i]]);
  }
  return balanced;
}
