// A flag for each option of `fit` and `crossValidate`.

import { type CrossValidateOptions, METRICS } from "../api/cross-validate/options.ts";
import type { FitOptions } from "../api/fit/options.ts";
import { show } from "../errors.ts";
import { losses } from "../objective/losses/losses.ts";
import { penalties } from "../objective/penalties/penalties.ts";
import { uncertaintySets } from "../objective/uncertainty/sets.ts";
import { smoothMethodNames } from "../solvers/driver/fit-methods.ts";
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
  hidden: listFlag("WIDTHS", toNumber, "fit a network with these hidden layers, such as 64 or 64,32"),
  loss: valueFlag(
    "NAME",
    toChoice(kindsOf(losses)),
    "logistic (default; any number of classes), squared or auc",
  ),
  robustness: listFlag(
    "RHO",
    toNumber,
    "0 is an ordinary fit (default 1; for squared, at most 1/var(labels))",
  ),
  uncertainty: valueFlag("NAME", toChoice(kindsOf(uncertaintySets)), "chi2 (default), cvar or kl"),
  tail: valueFlag("SHARE", toNumber, "the share of rows or groups that cvar averages over (default 0.1)"),
  regularizer: valueFlag("NAME", toChoice(kindsOf(penalties)), "l2 (default), l1, elastic-net or nonconvex"),
  strength: listFlag("X", toNumber, "of the regulariser (default 1/rows; for nonconvex, 0.001)"),
  l1Ratio: valueFlag(
    "SHARE",
    toNumber,
    "the share of the strength that elastic-net gives to l1 (default 0.5)",
  ),
  alpha: valueFlag("X", toNumber, "the nonconvex regulariser's sharpness (default 10)"),
  intercept: switchFlag("fit an intercept (default)"),
  noIntercept: switchFlag("fit no intercept"),
  classWeights: valueFlag(
    "LIST",
    (text, name) => (text === "balanced" ? text : toPairs(text, name)),
    "balanced, or pairs such as yes=5,no=1",
  ),
  groupWeights: valueFlag("KIND", toChoice(["balanced"]), "balanced: equal shares for all groups"),
};

export const solverFlags = {
  method: valueFlag("NAME", toChoice(METHODS), `${METHODS.join(", ")} (default auto)`),
  maximizer: valueFlag("NAME", toChoice(["exact", "recursive"]), "SREDA's: exact (default) or recursive"),
  schedule: valueFlag<ReturnType<typeof toPairs>>(
    "LIST",
    (text, name, earlier) => ({ ...earlier, ...toPairs(text, name) }),
    "a first-order method's settings, such as stepX=0.1,smallBatch=32,backoff=false",
  ),
  tolerance: valueFlag("X", toNumber, "the gradient norm to reach (default: set from the data)"),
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
    `what --cv chooses by: ${metricNames.join(", ")} (default logLoss or rmse)`,
  ),
};

type Given = Values<typeof objectiveFlags & typeof solverFlags & typeof searchFlags>;

export function fitOptions(flags: Given): FitOptions {
  const { loss, hidden, tail, alpha, l1Ratio, classWeights, groupWeights } = flags;
  const { method, maximizer, schedule, tolerance, maxEpochs, seed, threads } = flags;
  const {
    uncertainty = tail === undefined ? "chi2" : "cvar",
    regularizer = l1Ratio === undefined ? "l2" : "elastic-net",
  } = flags;
  if (tail !== undefined && uncertainty !== "cvar") throw usageError("--tail needs --uncertainty cvar");
  if (alpha !== undefined && regularizer !== "nonconvex")
    throw usageError("--alpha needs --regularizer nonconvex");
  if (l1Ratio !== undefined && regularizer !== "elastic-net")
    throw usageError("--l1-ratio needs --regularizer elastic-net");
  if (flags.metric && !flags.cv) throw usageError("--metric needs --cv");
  const single = (key: "robustness" | "strength") => {
    if (flags.cv) return undefined;
    if (flags[key]?.[1] === undefined) return flags[key]?.[0];
    throw usageError(`--${key} takes one number, with a decimal point; a list needs sreda fit --cv`);
  };
  const strength = single("strength");
  return {
    loss,
    hidden,
    groupWeights,
    robustness: single("robustness"),
    uncertainty: uncertainty === "cvar" ? { kind: uncertainty, tail } : { kind: uncertainty },
    regularizer: {
      kind: regularizer,
      strength,
      ...(alpha !== undefined && { alpha }),
      ...(l1Ratio !== undefined && { l1Ratio }),
    },
    intercept: !flags.noIntercept,
    classWeights: classWeights as FitOptions["classWeights"],
    ...{ method, maximizer, schedule, tolerance, maxEpochs, seed, threads },
  };
}

export function searchOptions({ cv, metric, robustness, strength }: Given): CrossValidateOptions {
  return { folds: cv, metric, grid: { robustness, strength } };
}
