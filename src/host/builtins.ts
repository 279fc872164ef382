// Node's own modules, asked for at run time, so that the package holds no import for a browser bundle to trip on.

interface Builtins {
  "node:timers/promises": typeof import("node:timers/promises");
  "node:util": typeof import("node:util");
  "node:worker_threads": typeof import("node:worker_threads");
}

let load = (name: string): unknown => globalThis.process?.getBuiltinModule?.(name);

/** For the versions of Node without `process.getBuiltinModule`: 21, and 22 before 22.3. */
export function setBuiltinLoader(loader: typeof load): void {
  load = loader;
}

/** Undefined on a host that does not have the module. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  try {
    return load(name) as Builtins[Name] | undefined;
  } catch {
    // Next.js's edge runtime has a stub that throws for each function of `process`.
    return undefined;
  }
}
