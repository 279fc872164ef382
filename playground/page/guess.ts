// First guesses at what a visitor wants from a table. Each is only the initial value of a control.
import { type Column, MANY_VALUES } from "../worker/columns.ts";

const LABEL_NAME = /^(class|y)$|\b(label|target|outcome)\b/;
const RESULT_WORD = /\b(result|response|diagnosis|churn|fraud|spam|price|cost|sales|score|rating)\b/;
/** Such as "is_fraud" or "churned". */
const YES_OR_NO_NAME = /^(is|has) |^\w+ed$/;
const GROUP_WORD = /\b(group|sex|gender|race|ethnicity|segment|cohort|site|region|country|hospital|source)\b/;
const BOOKKEEPING_WORD = /\b(id|index|key|date|time|timestamp|year|month|day|weight|fold|split|notes?)$/;
/** Whole numbers with more values than this are more often an amount or a grade than classes. */
const FEW_CLASSES = 5;
/** The most distinct numbers that `fit` takes for groups without being told that they are codes. */
const FEW_NUMBERS = 20;

/** People's names have up to about four words. */
const SENTENCE_WORDS = 5;
const PHRASE_WORDS = 1.5;

/** "isFraud" and "is_fraud" both become "is fraud". */
const words = ({ name }: Column) =>
  name
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .replace(/[_.-]+/g, " ")
    .toLowerCase();

export function canGroup({ distinct, numbers, unique }: Column): boolean {
  return distinct > 1 && distinct <= (numbers === "none" ? MANY_VALUES : FEW_NUMBERS) && !unique;
}

/** Points for and against a column as the label. A name outweighs a position. */
function labelScore(column: Column, position: number, count: number): number {
  const name = words(column);
  const evidence: [holds: boolean, points: number][] = [
    [column.distinct < 2 || (column.numbers === "none" && !canGroup(column)), -100],
    [column.words >= SENTENCE_WORDS, -6],
    [LABEL_NAME.test(name), 10],
    [RESULT_WORD.test(name), 3],
    [column.distinct === 2 && YES_OR_NO_NAME.test(name), 4],
    [GROUP_WORD.test(name) || BOOKKEEPING_WORD.test(name), -8],
    [column.gaps > 0.2, -4],
    [position === count - 1, 5],
    [position === 0 && canGroup(column), 2],
    [canGroup(column), 1],
  ];
  // Of equals, the later column wins.
  return evidence.reduce((score, [holds, points]) => score + (holds ? points : 0), position / count);
}

export function guessLabel(columns: Column[]): Column {
  const scores = columns.map((column, j) => labelScore(column, j, columns.length));
  return columns[scores.reduce((best, score, j) => (score > scores[best] ? j : best), 0)];
}

export function guessLoss(label: Column): "logistic" | "squared" {
  if (label.numbers === "none" || label.distinct <= 2) return "logistic";
  const most = /\b(label|class)\b/.test(words(label)) ? MANY_VALUES : FEW_CLASSES;
  return label.numbers === "whole" && label.distinct <= most && !label.unique ? "logistic" : "squared";
}

/** A regression has no classes to fall back on, so there any column of a few categories will do. */
export function guessGroups(columns: Column[], label: Column): Column | undefined {
  const others = columns.filter((column) => column !== label && canGroup(column));
  others.sort((a, b) => a.distinct - b.distinct);
  const hasFewCategories = ({ numbers, distinct }: Column) => numbers === "none" && distinct <= FEW_CLASSES;
  const named = others.find((column) => GROUP_WORD.test(words(column)));
  return named ?? (guessLoss(label) === "squared" ? others.find(hasFewCategories) : undefined);
}

/** The wordiest column, if it holds sentences or there is nothing else to learn from. */
export function guessText(columns: Column[], label: Column): Column | undefined {
  const others = columns.filter((column) => column !== label);
  const [wordiest] = others.filter(({ numbers }) => numbers === "none").sort((a, b) => b.words - a.words);
  if (!wordiest || (canGroup(wordiest) && wordiest.distinct <= FEW_CLASSES)) return undefined;
  const isAlone = others.every((column) => column === wordiest || column.unique);
  return wordiest.words >= (isAlone ? PHRASE_WORDS : SENTENCE_WORDS) ? wordiest : undefined;
}
