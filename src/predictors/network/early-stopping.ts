// A network's guard against overfitting: a regularisation path, judged on held-out rows.
import type { Budget } from "../../budget.ts";
import type { Vector } from "../../vector.ts";
import type { NetworkLayout } from "../../wasm/network/layout.ts";
import type { HoldOut } from "./hold-out.ts";

/** What one period ended with. */
export interface Period {
  objective: number;
  /** The loss on the training rows and on the held-out ones. */
  training: number;
  heldOut: number;
}

/** Yields to have the next period run, and gets back how it ended. */
export type Stages<Result> = Generator<void, Result, Period>;

export interface StoppingChoices {
  /** Absent if no rows are to be held out. */
  holdOut?: HoldOut;
  /** The strength that the path starts from; absent if the penalty is given. */
  firstStrength?: number;
  /** Whether to go on until a tolerance, and not just until Φ levels off. */
  hasTolerance: boolean;
  layout: NetworkLayout;
  /** ρ, for labels that are classes or standardised. */
  robustness: number;
}

interface Saved {
  x: Vector;
  step: number;
}

/** What the stages may ask of the training that they lead. */
export interface Trainer {
  budget: Budget;
  setStrength(strength: number): void;
  save(): Saved;
  /** After a change of the objective. It goes on from the `saved` point, if given. */
  restart(saved?: Saved): void;
}

interface PathParts extends Trainer {
  /** How many periods each decision looks back over. */
  window: number;
  /** About how many times over the work could be done, and still be quick. */
  cheapness: number;
}

/** The share of Φ that rounding in f32 may move it by. */
export const SINGLE_ROUNDING = 1e-7;

// These were chosen by trial on the data sets of docs/benchmarks.md.

/** A problem is as cheap as the number of its periods that take this many multiply-adds forward. */
const CHEAP_COST = 2e7;
/** A period's sweeps over x take about as long as this many multiply-adds an entry, as measured. */
const SWEEP_COST = 50;
const MAX_WINDOW = 8;
/** Each strength is this many times the one before. The held-out loss is flat over about that range. */
const GROWTH = 4;
const MAX_STRENGTHS = 10;
const MAX_FOLDS = 5;
/** Φ has levelled off once it falls by less than this share over a window: along the path, and at the end. */
const PATH_FALL = 0.02;
const FINAL_FALL = 0.01;
/** Φ starts near 1. Where it can reach 0, it would fall by the same share for ever. */
const NEGLIGIBLE = 1e-4;
/** Overfitting has set in once the training loss is below this share of the held-out loss… */
const GAP = 0.8;
/** …and less than this share of its fall carries over to the held-out rows. */
const LEAST_TRANSFER = 0.5;
/** Under a given penalty, the windows that the held-out loss may go without a new low. */
const PATIENCE = 4;
/** The share of the budget that the path may spend. */
const PATH_BUDGET = 0.75;

interface Candidate extends Period {
  index: number;
  saved: Saved;
}

function isLevel(before: Period, now: Period, fall: number): boolean {
  return before.objective - now.objective <= fall * (now.objective + NEGLIGIBLE);
}

/** Trains on the objective as it stands until `isDone`, which is given the periods at both ends of a window. */
function* trainUntil(window: number, isDone: (before: Period, now: Period) => boolean): Stages<Period> {
  const periods: Period[] = [];
  for (;;) {
    const now = yield;
    periods.push(now);
    if (periods.length > window && isDone(periods.shift() as Period, now)) return now;
  }
}

/** Raises the strength until the held-out loss gets worse. Returns the best point, and its strength's index. */
function* climb(parts: PathParts, firstStrength: number): Stages<Candidate> {
  const { budget, window } = parts;
  const isSpent = () => budget.spent > PATH_BUDGET * budget.limit;
  let best: Candidate | undefined;
  for (let index = 0, strength = firstStrength; ; index++, strength *= GROWTH) {
    parts.setStrength(strength);
    parts.restart();
    const end = yield* trainUntil(window, (before, now) => {
      const gain = before.training - now.training;
      const transfer = before.heldOut - now.heldOut;
      const overfits = gain > 0 && transfer < LEAST_TRANSFER * gain && now.training < GAP * now.heldOut;
      const underfits = index > 0 && gain < 0 && transfer < 0;
      return overfits || underfits || isLevel(before, now, PATH_FALL) || isSpent();
    });
    // A stronger penalty that fits the training rows better shows that the weaker one was left unfinished.
    if (!best || end.heldOut < best.heldOut || end.training < best.training)
      best = { ...end, index, saved: parts.save() };
    // No later strength can win once even the training loss is above the best held-out loss.
    const isPast = index > best.index && end.training >= best.heldOut;
    if (isPast || isSpent() || index + 1 === MAX_STRENGTHS) return best;
  }
}

/** Climbs the path on each fold, and takes the geometric mean of their best strengths. */
function* chooseStrength(parts: PathParts, holdOut: HoldOut, firstStrength: number): Stages<void> {
  const { budget, cheapness } = parts;
  const folds = Math.min(MAX_FOLDS, Math.max(cheapness, holdOut.isSmall ? 2 : 1));
  const start = parts.save();
  let weakest: Candidate | undefined;
  let total = 0;
  let fold = 0;
  do {
    holdOut.select(fold);
    parts.restart(start);
    const best = yield* climb(parts, firstStrength);
    // Units that a strong penalty has shrunk to 0 do not grow back, so the last stage starts from the weakest.
    if (!weakest || best.index < weakest.index) weakest = best;
    total += best.index;
    fold++;
  } while (fold < folds && (budget.spent * (fold + 1)) / fold < PATH_BUDGET * budget.limit);
  let strength = firstStrength;
  for (let halves = Math.round((2 * total) / fold); halves > 0; halves--) strength *= Math.sqrt(GROWTH);
  parts.setStrength(strength);
  parts.restart(weakest.saved);
}

/** Trains under a given penalty while the held-out loss falls. Returns whether it has turned up again. */
function* overfits({ window }: PathParts, holdOut: HoldOut): Stages<boolean> {
  holdOut.select(0);
  let least = Infinity;
  let sinceLeast = 0;
  const isWorse = (now: Period) => now.heldOut > least * (1 + PATH_FALL) && now.heldOut > now.training;
  const end = yield* trainUntil(window, (before, now) => {
    least = Math.min(least, before.heldOut, now.heldOut);
    sinceLeast = now.heldOut === least ? 0 : sinceLeast + 1;
    return (sinceLeast >= PATIENCE * window && isWorse(now)) || isLevel(before, now, FINAL_FALL);
  });
  return isWorse(end);
}

/** A whole fit. Unless held-out rows end it sooner, its last stage trains on every row. */
export function* stages(choices: StoppingChoices, trainer: Trainer): Stages<"early-stopped" | "stalled"> {
  const { holdOut, firstStrength, hasTolerance, layout, robustness } = choices;
  // A cheap problem can afford a long window, and needs it: its periods are short, and it often starts on a plateau.
  // A large ρ needs one too, since it makes Φ stiff and each period's fall small.
  const cheapness = Math.round(CHEAP_COST / (layout.rows * layout.rowCost + SWEEP_COST * layout.length));
  const window = Math.min(MAX_WINDOW, Math.max(1, cheapness, Math.floor(Math.sqrt(robustness) / 1.5)));
  const parts = { ...trainer, cheapness, window };
  if (holdOut) {
    if (firstStrength) yield* chooseStrength(parts, holdOut, firstStrength);
    else if (yield* overfits(parts, holdOut)) return "early-stopped";
    holdOut.select();
    parts.restart();
  }
  // A gradient can still shrink for many periods after Φ's fall is lost in rounding.
  if (hasTolerance) yield* trainUntil(50, (before, now) => isLevel(before, now, SINGLE_ROUNDING));
  else yield* trainUntil(window, (before, now) => isLevel(before, now, FINAL_FALL));
  return hasTolerance ? "stalled" : "early-stopped";
}
