import { SredaError, show } from "./errors.ts";

/** Throws unless `value` suits the option called `name`. */
export type Check = (value: unknown, name: string) => void;

export function expecting(description: string, accepts: (value: unknown) => boolean): Check {
  return (value, name) => {
    if (!accepts(value)) {
      throw new SredaError("INVALID_OPTION", `${name} must be ${description}, not ${show(value)}`);
    }
  };
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function numberThat(description: string, accepts: (value: number) => boolean): Check {
  return expecting(description, (value) => typeof value === "number" && accepts(value));
}

export function oneOf(choices: readonly unknown[]): Check {
  return expecting(`one of ${choices.map(show).join(", ")}`, (value) => choices.includes(value));
}

export const positive = /* @__PURE__ */ numberThat("a finite number above 0", (n) => n > 0 && n < Infinity);
export const nonNegative = /* @__PURE__ */ numberThat(
  "a finite number, 0 or more",
  (n) => n >= 0 && n < Infinity,
);
export const count = /* @__PURE__ */ numberThat(
  "a whole number, 1 or more",
  (n) => Number.isInteger(n) && n > 0,
);
export const flag = /* @__PURE__ */ expecting("true or false", (value) => typeof value === "boolean");
export const callback = /* @__PURE__ */ expecting("a function", (value) => typeof value === "function");
export const seedCheck = /* @__PURE__ */ expecting(
  "a number or a string",
  (seed) => Number.isFinite(seed) || typeof seed === "string",
);

/** Checks an object of options. An undefined entry counts as absent, and an unknown one is an error. */
export function fields(checks: Record<string, Check>, required: readonly string[] = []): Check {
  return (options, name) => {
    expecting("an object", isObject)(options, name);
    const given = options as Record<string, unknown>;
    const prefix = name === "options" ? "" : `${name}.`;
    const known = Object.keys(checks);
    for (const key of new Set([...Object.keys(given), ...required])) {
      if (!known.includes(key)) {
        throw new SredaError(
          "INVALID_OPTION",
          `unknown option ${prefix}${key}; there are ${known.join(", ")}`,
        );
      }
      if (given[key] !== undefined || required.includes(key)) checks[key](given[key], prefix + key);
    }
  };
}

/** `defaults` with every entry that `given` defines laid over it. */
export function withDefaults<T extends object>(defaults: T, given: Partial<T> = {}): T {
  const defined = Object.entries(given).filter(([, value]) => value !== undefined);
  return { ...defaults, ...Object.fromEntries(defined) };
}

export function arrayOf(check: Check): Check {
  return (list, name) => {
    expecting("an array", Array.isArray)(list, name);
    const itemName = `each of ${name}`;
    for (const item of list as unknown[]) check(item, itemName);
  };
}

export function record(required: Record<string, Check>, optional?: Record<string, Check>): Check {
  return fields({ ...required, ...optional }, Object.keys(required));
}
