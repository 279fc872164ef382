// Learns a table's encoding from the training rows, from nothing or from that of an earlier fit.
import { invalidData, show } from "../../errors.ts";
import type { ColumnLearner, Context, Field, Learnt, LeftOut } from "../columns/kind.ts";
import { type Input, learnerOf, learners } from "../columns/kinds.ts";
import { findInputs } from "./align.ts";
import { Identifiers } from "./identifiers.ts";
import { listOf, type PackedTable, type Role } from "./packed-table.ts";
import { kindsOf } from "./roles.ts";
import type { TableEncoding } from "./table-encoding.ts";

/** An error that no column is left gives the reasons for this many. */
const REASONS_SHOWN = 10;

type Learner = ColumnLearner<Input>;

/** `offered` is a kind that would read a column that was left out, if it were asked to. */
function learnColumn(field: Field, context: Context): Learnt<Input> | (LeftOut & { offered?: Learner }) {
  const { role } = field;
  const all: Learner[] = Object.values(learners);
  const learner = all.find((one) =>
    role ? one.roles.includes(role) : !one.offer && one.recognises(field, context),
  ) as Learner;
  const outcome = learner.learn(field, context);
  if ("input" in outcome || role) return outcome;
  const offered = all.find((one) => one.offer && one.recognises(field, context));
  return offered?.offer ? { reason: offered.offer, offered } : outcome;
}

/** The columns that could be learnt, and why the others could not. */
function learnColumns(fields: Field[], context: Context, hasOthers: boolean) {
  let outcomes = fields.map((field) => learnColumn(field, context));
  if (!hasOthers && outcomes.every((outcome) => "reason" in outcome)) {
    outcomes = outcomes.map(
      (outcome, j) => ("offered" in outcome && outcome.offered?.learn(fields[j], context)) || outcome,
    );
  }
  return {
    added: outcomes.filter((outcome) => "input" in outcome),
    leftOut: outcomes.flatMap((outcome, j) =>
      "reason" in outcome ? { ...outcome, name: fields[j].name } : [],
    ),
  };
}

function suits(input: Input, role: Role | undefined, { roles }: PackedTable): boolean {
  if (roles?.splines === true && input.kind === "number") return false;
  return !role || (learnerOf(input).roles.includes(role) && (role !== "verbatim" || role in input));
}

/**
 * Adds to `notes` what it left out, merged or filled. With `earlier`, the columns keep their encoding and gain
 * their new categories, new columns are learnt, and those that the earlier fit left out by choice stay out.
 */
export function learnTable(
  table: PackedTable,
  weights: Float64Array | undefined,
  notes: string[],
  earlier?: TableEncoding,
): { encoding: TableEncoding; columns: Learnt<Input>[] } {
  const { names, roles } = table;
  const label = roles?.label ?? earlier?.label;
  const excluded = new Set([label, ...(roles?.drop ?? [])]);
  const kinds = kindsOf(table);
  const alone = names.filter((name) => !excluded.has(name)).length === 1;
  const context = {
    weights,
    notes,
    alone,
    identifiers: new Identifiers(table),
    values: new Float64Array(table.rows),
  };

  const fields = names.map((name, j) => ({ name, column: table.columns[j], table, role: kinds.get(name) }));

  const constant = new Set(earlier?.constant);
  const isKept = (input: Input) =>
    !excluded.has(input.name) && !constant.has(input.name) && suits(input, kinds.get(input.name), table);
  const kept = earlier?.inputs.filter(isKept) ?? [];
  const positions = earlier ? findInputs(table, { ...earlier, inputs: kept }) : [];
  const grown = kept.map(
    (input, j): Learnt<Input> =>
      positions[j] < 0 ? { input, largest: 1 } : learnerOf(input).grow(input, fields[positions[j]], context),
  );

  const settled = new Set(earlier?.names);
  const used = new Set(earlier?.inputs.map(({ name }) => name));
  const taken = new Set(positions);
  const open = fields.filter(
    ({ name, role }, j) =>
      !excluded.has(name) &&
      !taken.has(j) &&
      (!settled.has(name) || constant.has(name) || used.has(name) || role),
  );
  const { added, leftOut } = learnColumns(open, context, grown.length > 0);
  for (const { name } of open) constant.delete(name);
  for (const { name, isConstant } of leftOut) if (isConstant) constant.add(name);
  for (const outcome of added) if ("isConstant" in outcome) constant.add(outcome.input.name);
  const omissions = leftOut.map(({ name, reason }) => `Left out column ${show(name)}: ${reason}.`);
  // Vectors go last, where they can stay dense.
  const columns = [...grown, ...added].sort(
    (a, b) => +(a.input.kind === "vector") - +(b.input.kind === "vector"),
  );
  if (columns.length === 0) {
    invalidData(["no column is left to learn from.", ...omissions.slice(0, REASONS_SHOWN)].join(" "));
  }
  if (earlier && added.length > 0)
    notes.push(`Added the new columns ${listOf(added.map(({ input }) => input.name))}.`);
  for (const omission of omissions) notes.push(omission);

  const allNames = [...(earlier?.names ?? []), ...names.filter((name) => !settled.has(name))];
  // A table that has all the columns gives their order.
  const learnt: TableEncoding = {
    names: allNames.length === names.length && allNames.length > settled.size ? [...names] : allNames,
    named: earlier?.named ?? table.header !== "none",
    inputs: columns.map(({ input }) => input),
  };
  if (label !== undefined) learnt.label = label;
  const wasVerbatim = label === earlier?.label && earlier?.verbatimLabel;
  if (label !== undefined && (wasVerbatim || kinds.get(label) === "verbatim")) learnt.verbatimLabel = true;
  if (constant.size > 0) learnt.constant = [...constant];
  return { encoding: learnt, columns };
}
