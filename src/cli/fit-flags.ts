// A flag for each option of `fit` and `crossValidate`.

import { type CrossValidateOptions, METRICS } from "../api/cross-validate/options.ts";
import type { FitOptions } from "../api/fit/options.ts";
import { show } from "../errors.ts";
import { losses } from "../objective/losses/losses.ts";
import { penalties } from "../objective/penalties/penalties.ts";
import { uncertaintySets } from "../objective/uncertainty/sets.ts";
import { smoothMethodNames } from "../solvers/smooth-methods.ts";
import {
  countFlag,
  flagName,
  listFlag,
  switchFlag,
  toChoice,
  toNumber,
  toText,
  usageError,
  type Values,
  valueFlag,
} from "./command.ts";

const METHODS = smoothMethodNames();
const kindsOf = <Table extends object>(table: Table) => Object.keys(table) as (keyof Table & string)[];

/** "a=1,b=2". A name may hold "=", as the label ">=50K" does. */
function toPairs(text: string, name: string): Record<string, number | boolean> {
  const pairs = text.split(",").map((pair) => {
    const [, key, value] = /^(.+)=(.*)$/.exec(pair) ?? [];
    if (!key) throw usageError(`${name} takes NAME=VALUE pairs separated by commas, not ${show(pair)}`);
    return [key.trim(), /^(true|false)$/.test(value) ? value === "true" : toNumber(value, `${name} ${key}`)];
  });
  return Object.fromEntries(pairs);
}

export const objectiveFlags = {
  loss: valueFlag(
    "NAME",
    toChoice(kindsOf(losses)),
    "logistic (default; any number of classes), squared or auc",
  ),
  robustness: listFlag("RHO", toNumber, "0 is ordinary regression (default 1; for squared, 1/var(targets))"),
  uncertainty: valueFlag("NAME", toChoice(kindsOf(uncertaintySets)), "chi2 (default), cvar or kl"),
  tail: valueFlag("SHARE", toNumber, "the worst share of rows that cvar guards (default 0.1)"),
  regularizer: valueFlag("NAME", toChoice(kindsOf(penalties)), "l2 (default) or nonconvex"),
  strength: listFlag("X", toNumber, "of the regulariser (default 1/rows; for nonconvex, 0.001)"),
  alpha: valueFlag("X", toNumber, "the nonconvex regulariser's sharpness (default 10)"),
  intercept: switchFlag("fit an intercept (default)"),
  noIntercept: switchFlag("fit none"),
  classWeights: valueFlag(
    "LIST",
    (text, name) => (text === "balanced" ? text : toPairs(text, name)),
    "balanced, or pairs such as yes=5,no=1",
  ),
};

export const solverFlags = {
  method: valueFlag("NAME", toChoice(METHODS), `${METHODS.join(", ")} (default auto)`),
  maximizer: valueFlag("NAME", toChoice(["exact", "recursive"]), "SREDA's: exact (default) or recursive"),
  schedule: valueFlag<ReturnType<typeof toPairs>>(
    "LIST",
    (text, name, earlier) => ({ ...earlier, ...toPairs(text, name) }),
    "a first-order method's settings, such as stepX=0.1,smallBatch=32,backoff=false",
  ),
  tolerance: valueFlag("X", toNumber, "the gradient norm to reach (default 1e-4)"),
  maxEpochs: valueFlag("N", toNumber, "the budget, in passes over the rows"),
  seed: valueFlag("SEED", toText, "the same seed gives the same model"),
  threads: valueFlag("N", toNumber, "threads for full passes (default 1)"),
};

const metricNames = Object.keys(METRICS) as (keyof typeof METRICS)[];
const toMetric = (text: string, name: string) =>
  metricNames.find((metric) => flagName(metric) === `--${text}`) ?? toChoice(metricNames)(text, name);

export const searchFlags = {
  cv: countFlag(
    5,
    "choose the robustness and the strength, each from a default grid or a list such as --robustness 0,1,3, " +
      "by N-fold cross-validation",
  ),
  metric: valueFlag(
    "NAME",
    toMetric,
    `what --cv goes by: ${metricNames.join(", ")} (default logLoss or rmse)`,
  ),
};

type Given = Values<typeof objectiveFlags & typeof solverFlags & typeof searchFlags>;

export function fitOptions(flags: Given): FitOptions {
  const {
    loss,
    tail,
    alpha,
    classWeights,
    method,
    maximizer,
    schedule,
    tolerance,
    maxEpochs,
    seed,
    threads,
  } = flags;
  const { uncertainty = tail === undefined ? "chi2" : "cvar", regularizer = "l2" } = flags;
  if (tail !== undefined && uncertainty !== "cvar") throw usageError("--tail needs --uncertainty cvar");
  if (alpha !== undefined && regularizer !== "nonconvex")
    throw usageError("--alpha needs --regularizer nonconvex");
  if (flags.metric && !flags.cv) throw usageError("--metric needs --cv");
  const single = (key: "robustness" | "strength") => {
    if (flags.cv) return undefined;
    if (flags[key]?.[1] === undefined) return flags[key]?.[0];
    throw usageError(`--${key} takes one number, with a decimal point; a list needs sreda fit --cv`);
  };
  const strength = single("strength");
  return {
    loss,
    robustness: single("robustness"),
    uncertainty: uncertainty === "cvar" ? { kind: uncertainty, tail } : { kind: uncertainty },
    regularizer:
      regularizer === "l2" ? { kind: regularizer, strength } : { kind: regularizer, strength, alpha },
    intercept: !flags.noIntercept,
    classWeights: classWeights as FitOptions["classWeights"],
    ...{ method, maximizer, schedule, tolerance, maxEpochs, seed, threads },
  };
}

export function searchOptions({ cv, metric, robustness, strength }: Given): CrossValidateOptions {
  return { folds: cv, metric, grid: { robustness, strength } };
}

const REWORDINGS: [RegExp, (name: string) => string][] = [
  [/\bset the option (\w+) to false/g, (name) => `give --no-${name}`],
  [/\b(?:the )?option (label|drop|numeric|categorical|header|skip|decimal|delimiter)\b/g, flagName],
  [/\b(?:grid|regularizer|uncertainty)\.(robustness|strength|alpha|tail)\b/g, flagName],
  [/(?<![\w/.-])(maxEpochs|classWeights|warmStart)\b/g, flagName],
  [/(?<=^|: )(label|drop|numeric|categorical)(?=: there| is for| names)/g, flagName],
  [/^(robustness|tolerance|threads|skip|delimiter|metric)(?= must)/g, flagName],
  [/^(folds)(?= )/g, () => "--cv"],
];

/** A message of the library's, with its options spelt as flags. What it quotes is the user's, and stays. */
export function inFlagTerms(message: string): string {
  const reword = (text: string) =>
    REWORDINGS.reduce((done, [option, flag]) => done.replace(option, (_, name) => flag(name)), text);
  return message
    .split(/("(?:[^"\\]|\\.)*")/)
    .map((part, i) => (i % 2 ? part : reword(part)))
    .join("")
    .replace(/use the loss "squared"/, "use --loss squared")
    .replace(/\ba table or records$/, "CSV");
}
