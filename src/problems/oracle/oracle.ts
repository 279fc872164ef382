import { type Check, callback, count, expecting, isObject } from "../../checks.ts";
import { isList } from "../../data/matrix/matrix.ts";
import { SredaError, show } from "../../errors.ts";
import type { Random } from "../../random.ts";
import type { Projection } from "./sets.ts";

/** Where samples come from: give `size` or `sample`. */
export interface Source<Sample> {
  /** A finite sum, whose samples are 0 … size − 1. */
  size?: number;
  /** An expectation: draws one sample. With `addGradient` it is used before the next is drawn, so it may be a reused buffer. */
  sample?(random: Random): Sample;
}

interface Game<Sample> extends Source<Sample> {
  dimX: number;
  dimY: number;
  /** The set of y. Default all of space. */
  project?: Projection;
  /** The set of x. Default all of space. */
  projectX?: Projection;
  /** F itself. With it, a run reports Φ and prefers the points where Φ is lower. */
  value?(x: Float64Array, y: Float64Array, sample: Sample): number;
}

/** min over x, max over y, of the mean of F(x, y; sample). */
export interface MinimaxProblem<Sample = number> extends Game<Sample> {
  /** Adds ∇F(x, y; sample) into gradX and gradY. It must not change x or y, nor draw randomness of its own. */
  addGradient(
    x: Float64Array,
    y: Float64Array,
    sample: Sample,
    gradX: Float64Array,
    gradY: Float64Array,
  ): void;
}

/** The same, with gradients that come a batch at a time. */
export interface MinimaxBatchProblem<Sample = number> extends Game<Sample> {
  /** Adds the sum of ∇F over `samples` into gradX and gradY. Under `minimax` it may return a promise. */
  addBatchGradient(
    x: Float64Array,
    y: Float64Array,
    samples: Sample[],
    gradX: Float64Array,
    gradY: Float64Array,
  ): unknown;
}

/** The same, with F alone. Its gradient is taken by central differences, at two calls for each entry of x and y. */
interface ValueProblem<Sample> extends Game<Sample> {
  value(x: Float64Array, y: Float64Array, sample: Sample): number;
}

export type GradientOracle<Sample> = MinimaxProblem<Sample> | MinimaxBatchProblem<Sample>;
export type Oracle<Sample> = GradientOracle<Sample> | ValueProblem<Sample>;

/** The function that gradients come from. */
export function gradientSource(oracle: object): "addBatchGradient" | "addGradient" | "value" {
  const { addBatchGradient, addGradient, value } = oracle as Record<string, unknown>;
  if (addBatchGradient !== undefined) return "addBatchGradient";
  return addGradient === undefined && value !== undefined ? "value" : "addGradient";
}

const SETS = ["project", "projectX"];
const MAX_DIMENSION = 5_000_000;
/** One random draw has 32 bits. */
const MAX_SIZE = 2 ** 32;

function countUpTo(limit: number): Check {
  return (value, name) => {
    count(value, name);
    if ((value as number) > limit)
      throw new SredaError("TOO_LARGE", `${name} is ${value}; the limit is ${limit}`);
  };
}

/** Other properties are let be, since a problem may be an object that holds its own data. */
export function checkOracle(problem: unknown, dimensions: readonly string[]): void {
  expecting("an object", isObject)(problem, "problem");
  const given = problem as Record<string, unknown>;
  for (const key of dimensions) countUpTo(MAX_DIMENSION)(given[key], `problem.${key}`);
  const source = gradientSource(given);
  callback(given[source], `problem.${source}`);
  // A misspelt gradient would silently cost two calls of `value` for each entry.
  const unused =
    source === "value" &&
    Object.keys(given).find((key) => /grad/i.test(key) && typeof given[key] === "function");
  if (unused) {
    throw new SredaError(
      "INVALID_OPTION",
      `unknown option problem.${unused}; a gradient is given as problem.addGradient`,
    );
  }
  if ((given.size === undefined) === (given.sample === undefined)) {
    throw new SredaError(
      "INVALID_OPTION",
      "problem needs exactly one of size, for a finite sum, and sample, for an expectation",
    );
  }
  if (given.sample === undefined) countUpTo(MAX_SIZE)(given.size, "problem.size");
  else callback(given.sample, "problem.sample");
  for (const key of SETS) if (given[key] !== undefined) callback(given[key], `problem.${key}`);
  // A misspelt `project` would silently solve another problem.
  const slip = Object.keys(given).find((key) => {
    const meant = /^project_?x$/i.test(key) ? "projectX" : "project";
    return /^(proj|constraint)/i.test(key) && typeof given[key] === "function" && !given[meant];
  });
  if (slip) {
    throw new SredaError(
      "INVALID_OPTION",
      `unknown option problem.${slip}; the set of y is given as project, and that of x as projectX`,
    );
  }
}

export function vectorOf(length: number): Check {
  return (value, name) => {
    expecting(`an array of ${length} numbers`, isList)(value, name);
    const entries = value as ArrayLike<unknown>;
    if (entries.length !== length) {
      throw new SredaError("INVALID_OPTION", `${name} has ${entries.length} entries, not ${length}`);
    }
    for (let i = 0; i < length; i++) {
      if (!Number.isFinite(entries[i])) {
        throw new SredaError("INVALID_OPTION", `${name}[${i}] is ${show(entries[i])}, not a finite number`);
      }
    }
  };
}
