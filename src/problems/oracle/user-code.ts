import { isObject } from "../../checks.ts";
import { isList } from "../../data/matrix/matrix.ts";
import { SredaError } from "../../errors.ts";
import type { Vector } from "../../vector.ts";
import { BlownUp, PAUSE, type Work } from "../problem.ts";
import { dot } from "../vector-steps.ts";
import { ownProjections } from "./sets.ts";
import { StandIn } from "./stand-in.ts";

/** Calls a user's functions, and says which of them failed, and when. */
export class UserCode {
  /** Names the moment in error messages. */
  when = () => "at iteration 0";
  private readonly standIns = { x: new StandIn(), y: new StandIn() };

  /** `asyncEntry` names the entry point that can wait for a promise, and `canWait` is whether this is it. */
  constructor(
    private readonly asyncEntry: string,
    private readonly canWait = false,
  ) {}

  /** Calls a function that may be slow or async, and pauses after it. */
  *await(name: string, call: () => unknown): Work<unknown> {
    let returned = this.attempt(name, call);
    if (!isPromise(returned)) {
      yield PAUSE;
      return returned;
    }
    let failed: SredaError | undefined;
    const until = Promise.resolve(returned).then(
      (result) => {
        returned = result;
      },
      (cause) => {
        failed = this.threw(name, cause);
      },
    );
    if (!this.canWait)
      throw failure(`${name} returned a promise, and only ${this.asyncEntry} can wait for one`);
    yield { kind: "pause", until };
    if (failed) throw failed;
    return returned;
  }

  /** Moves a vector into its set, if `owner` has one under this name. */
  project<Name extends string>(
    owner: { [name in Name]?: (vector: Vector) => unknown },
    name: Name,
    vector: Vector,
  ): void {
    if (!owner[name]) return;
    if (!Number.isFinite(dot(vector, vector))) throw new BlownUp();
    if (ownProjections.has(owner[name])) return void owner[name](vector);
    const shown = this.standIns[name === "project" ? "y" : "x"].for(vector);
    let returned: unknown;
    try {
      if (shown !== vector) shown.set(vector);
      returned = owner[name](shown);
      if (shown !== vector) vector.set(shown);
    } catch (cause) {
      throw cause instanceof SredaError ? cause : this.threw(name, cause);
    }
    if (!Number.isFinite(dot(vector, vector))) {
      throw failure(`${name} wrote a value that is not finite ${this.when()}`);
    }
    if (typeof returned === "function") {
      throw failure(`${name} returned a function: pass simplex(), with the call, not simplex`);
    }
    refusePromise(returned, `${name} must not be async`);
    if (returned !== shown && isList(returned) && vector.some((entry, i) => entry !== returned[i])) {
      throw failure(`${name} must change ${name === "project" ? "y" : "x"} in place, not return a new array`);
    }
  }

  threw(name: string, cause: unknown, detail = ""): SredaError {
    const reason = cause instanceof Error ? cause.message : String(cause);
    return failure(`${name} threw ${this.when()}${detail}: ${reason}`, { cause });
  }

  private attempt(name: string, call: () => unknown): unknown {
    try {
      return call();
    } catch (cause) {
      throw this.threw(name, cause);
    }
  }
}

export function failure(message: string, options?: { cause: unknown }): SredaError {
  return new SredaError("ORACLE_FAILED", message, options);
}

export function refusePromise(returned: unknown, message: string): void {
  if (!isPromise(returned)) return;
  // The error that is raised here says more than an unhandled rejection would.
  returned.then(undefined, () => {});
  throw failure(message);
}

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === "function";
}
