// What the tables of losses, uncertainty sets and penalties share.
import { type Check, fields, oneOf } from "../checks.ts";

/** The entry of `table` for a kind. An unknown kind is an error that calls it `name`. */
export function lookUp<Descriptor>(
  table: Record<string, Descriptor>,
  kind: string,
  name: string,
): Descriptor {
  oneOf(Object.keys(table))(kind, name);
  return table[kind];
}

/** Checks `{ kind, … }`, where the other entries depend on the kind. `complete` requires them all. */
export function checkKindIn(
  table: Record<string, { checks: Record<string, Check> }>,
  complete = false,
): Check {
  return (value, name) => {
    const { checks = {} } = table[(value as { kind?: string } | null)?.kind ?? ""] ?? {};
    const required = ["kind", ...(complete ? Object.keys(checks) : [])];
    fields({ kind: oneOf(Object.keys(table)), ...checks }, required)(value, name);
  };
}
