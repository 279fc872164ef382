// The library's messages, as the command line shows them.
import { flagName } from "./command.ts";
import { plainText } from "./format.ts";

const COLUMN_OPTIONS = "label|drop|numeric|categorical|verbatim|groups";

const REWORDINGS: [RegExp, (name: string) => string][] = [
  [/\bset the option (\w+) to false/g, (name) => `give --no-${name}`],
  [/\bset the option (header) to true or false/g, (name) => `give --${name} or --no-${name}`],
  [/(?<=\boption numeric [^.]*, and )(categorical)\b/g, flagName],
  [new RegExp(`\\b(?:the )?option (${COLUMN_OPTIONS}|header|skip|decimal|delimiter)\\b`, "g"), flagName],
  [/\b(?:grid|regularizer|uncertainty)\.(robustness|strength|alpha|tail)\b/g, flagName],
  [/(?<![\w/.-])(maxEpochs|classWeights|warmStart|groupWeights|groupByClass)\b/g, flagName],
  [/(?<=needs )(groups)(?= or)/g, flagName],
  [new RegExp(`(?<=^|: )(${COLUMN_OPTIONS})(?=: there| is for| names|: the column)`, "g"), flagName],
  [/^(robustness|tolerance|threads|skip|delimiter|metric|hidden)(?= must)/g, flagName],
  [/^(hidden)\[\d+\]/g, () => "each width of --hidden"],
  [
    /\bhidden: \[([\d, ]*)\]/g,
    (widths) => (widths ? `--hidden ${widths.replaceAll(" ", "")}` : "no --hidden"),
  ],
  [/\bleave out hidden( or intercept)?/g, (both) => `leave out --hidden${both ? " or --no-intercept" : ""}`],
  [/^(folds)(?= )/g, () => "--cv"],
];

/** Notes which mean that the model is probably not the one that the user wanted. */
const WARNING = /^The label has |worse than a constant/;

/** A message of the library's, with its options spelt as flags. What it quotes is the user's, and stays. */
export function inFlagTerms(message: string): string {
  const reword = (text: string) =>
    REWORDINGS.reduce((done, [option, flag]) => done.replace(option, (_, name) => flag(name)), text);
  return message
    .split(/("(?:[^"\\]|\\.)*")/)
    .map((part, i) => (i % 2 ? part : reword(part)))
    .join("")
    .replace(/use the loss "squared"/, "use --loss squared")
    .replace(/\ba table(, records or rows of cells| or records)$/, "CSV or JSON");
}

const lines = (prefix: string, notes: string[]) => notes.map((note) => `${prefix}: ${plainText(note)}`);

export const warningLines = (notes: string[]) =>
  lines(
    "Warning",
    notes.filter((note) => WARNING.test(note)),
  );
export const noteLines = (notes: string[]) =>
  lines(
    "Note",
    notes.filter((note) => !WARNING.test(note)),
  );
