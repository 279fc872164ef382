// The library's messages, as the command line shows them.
import { fitOptionChecks } from "../api/fit/options.ts";
import { flagName } from "./command.ts";
import { plainText } from "./format.ts";
import { formFlags } from "./input.ts";

const OPTIONS = [...Object.keys({ ...fitOptionChecks(), ...formFlags }), "metric"];
const ANY_OPTION = OPTIONS.join("|");
/** These are no words of English, so they are options wherever they stand. */
const CAMEL_CASE = OPTIONS.filter((name) => /[A-Z]/.test(name)).join("|");

const REWORDINGS: [RegExp, (name: string) => string][] = [
  [/\bset the option (\w+) to false/g, (name) => `give --no-${name}`],
  [/\bset the option (\w+) to true or false/g, (name) => `give --${name} or --no-${name}`],
  [/(?<=\boption numeric [^.]*, and )(categorical)\b/g, flagName],
  [new RegExp(`(?<!unknown )\\b(?:the )?option (${ANY_OPTION})\\b`, "g"), flagName],
  [/\b(?:grid|regularizer|uncertainty)\.(\w+)/g, flagName],
  [new RegExp(`(?<![\\w/.-])(${CAMEL_CASE})\\b`, "g"), flagName],
  [/(?<=needs )(groups)(?= or)/g, flagName],
  [new RegExp(`(?<=^|: )(${ANY_OPTION})(?= must|: there| is for| names|: the column)`, "g"), flagName],
  [/^(hidden)\[\d+\]/g, () => "each width of --hidden"],
  [
    /\bhidden: \[([\d, ]*)\]/g,
    (widths) => (widths ? `--hidden ${widths.replaceAll(" ", "")}` : "no --hidden"),
  ],
  [/\bleave out hidden( or intercept)?/g, (both) => `leave out --hidden${both ? " or --no-intercept" : ""}`],
  [/^(folds)(?= )/g, () => "--cv"],
];

/** Notes which mean that the model is probably not the one that the user wanted. */
const WARNING = /^The label has |worse than a constant|" is swamped by |^The rows have length 1/;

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

/** The warnings, or the other notes. */
export function noteLines(notes: string[], kind: "Note" | "Warning" = "Note"): string[] {
  const chosen = notes.filter((note) => WARNING.test(note) === (kind === "Warning"));
  return chosen.map((note) => `${kind}: ${plainText(note)}`);
}
