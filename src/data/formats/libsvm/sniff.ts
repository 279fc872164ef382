const LONE_NUMBER = /^[+-]?[\d.]+$/;
/** A label and a first entry, or entries that lack their label. Loose, so that a mistake gets LIBSVM's error. */
const LIBSVM_START = /^([+\u2212-]?[\w.,]+([eE][+-]\d+)?\s+(qid|-?\d+):|\d+:[^\s,;:]*(\s+\d+:|$))/;

/** Whether the start of a file is LIBSVM text and not a table. The file's name only settles doubt. */
export function looksLikeLibsvm(head: string, name: string): boolean {
  const lines = head.split(/[\r\n]+/).flatMap((line) => line.replace(/#.*/, "").trim() || []);
  const votes = lines.filter((line) => !LONE_NUMBER.test(line)).map((line) => LIBSVM_START.test(line));
  // An empty file, or texts that all start with a hashtag.
  if (lines.length === 0 && /^\s*$|[,;\t]/.test(head)) return false;
  if (/\.[ct]sv(\.gz)?$/i.test(name)) return votes.length > 0 && votes.every(Boolean);
  return 2 * votes.filter(Boolean).length >= votes.length;
}
