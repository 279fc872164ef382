// A file that a command writes: checked before the work, and replaced whole or not at all.
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { SredaError } from "../errors.ts";
import { aboutFile } from "../node/chunks.ts";

/** Where /dev/stdout and /dev/fd/N lead: to a file that the shell has opened, perhaps for appending. */
const DESCRIPTOR_PATH = new RegExp(`^/(?:dev|proc/${process.pid}(?:/task/\\d+)?)/fd/(\\d+)$`);
/** Linux's own limit. */
const MAX_LINKS = 40;
/** Enough to reach the second line of most data files. */
const HEAD_BYTES = 65536;

const statusOf = (path: string) => fs.statSync(path, { throwIfNoEntry: false, bigint: true });
const statusOfDescriptor = (descriptor: number) => fs.fstatSync(descriptor, { bigint: true });
const isSameFile = (a: fs.BigIntStats, b: fs.BigIntStats) => a.ino === b.ino && a.dev === b.dev;

function refuse(reason: string): never {
  throw new SredaError("FILE_ERROR", reason);
}

function writing(path: string, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw aboutFile(`cannot write ${path}`, error);
  }
}

/** Follows links, also to a file that does not exist yet. A number is an open file descriptor. */
function destinationOf(path: string): string | number {
  let next = path;
  for (let links = 0; links <= MAX_LINKS; links++) {
    if (/[/\\]$/.test(next)) refuse("this is a folder, not a file");
    const folder = fs.realpathSync.native(dirname(next));
    const file = join(folder, basename(next));
    const descriptor = DESCRIPTOR_PATH.exec(file)?.[1];
    if (descriptor) return Number(descriptor);
    if (!fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return file;
    const target = fs.readlinkSync(file);
    // Not joined, which would cancel a ".." against a name that may itself be a link.
    next = isAbsolute(target) ? target : folder + sep + target;
  }
  return refuse("its symbolic links form a loop");
}

/** Writes `text` to a new file beside `target`, and leaves nothing behind unless `use` moves it. */
function withDraft(target: string, text: string, mode?: number, use?: (draft: string) => void): void {
  const draft = join(dirname(target), `.sreda-${randomUUID()}.tmp`);
  try {
    fs.writeFileSync(draft, text, { flag: "wx", flush: true, mode });
    use?.(draft);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Gzip, a JSON array or several lines, and neither a model nor a plot. */
function looksLikeData(file: string): boolean {
  const bytes = Buffer.alloc(HEAD_BYTES);
  const descriptor = fs.openSync(file, "r");
  const head = bytes.toString("latin1", 0, fs.readSync(descriptor, bytes));
  fs.closeSync(descriptor);
  return /^.\x8b|^\s*\[|\S\s*[\r\n]\s*\S/.test(head) && !/"sreda-model"|<svg/.test(head);
}

function protectInputs(destination: string | number, old: fs.BigIntStats, inputs: string[]): void {
  // Writing to a terminal or a socket destroys nothing that was read from it.
  if (old.isCharacterDevice() || old.isSocket()) return;
  const sources = inputs.flatMap((input) =>
    input === "-" ? statusOfDescriptor(0) : (statusOf(input) ?? []),
  );
  if (sources.some((source) => isSameFile(source, old))) refuse("it is also an input of this command");
  // As in "cat data | sreda fit - --out data". A pipe does not tell where its bytes come from.
  const piped = sources.some((source) => source.isFIFO() || source.isSocket());
  if (piped && typeof destination === "string" && old.isFile() && looksLikeData(destination)) {
    refuse("it looks like data, and may be the source of the piped input; remove it first to replace it");
  }
}

/** Throws now what `replaceFile` would throw after a long run, and protects the `inputs`. */
export function checkWritable(path: string, inputs: (string | undefined)[]): void {
  writing(path, () => {
    if (path === "-") refuse("standard output carries the summary, so name a file");
    const destination = destinationOf(path);
    const isOpen = typeof destination === "number";
    const old = isOpen ? statusOfDescriptor(destination) : statusOf(destination);
    if (old) protectInputs(destination, old, inputs.filter(Boolean) as string[]);
    if (isOpen) return void fs.writeSync(destination, "");
    if (!old) return withDraft(destination, "");
    if (old.isDirectory()) refuse("this is a folder, not a file");
    if (old.isSocket()) refuse("this is a socket, not a file");
    fs.accessSync(destination, fs.constants.W_OK);
    if (old.isFile() && [1, 2].some((stream) => isSameFile(statusOfDescriptor(stream), old))) {
      refuse("this command's output is redirected to it, so name another file");
    }
  });
}

function replace(file: string, old: fs.BigIntStats, text: string): void {
  try {
    withDraft(file, text, 0o600, (draft) => {
      // In this order, since a change of owner clears some bits of the mode.
      fs.chownSync(draft, Number(old.uid), Number(old.gid));
      fs.chmodSync(draft, Number(old.mode));
      fs.renameSync(draft, file);
    });
  } catch (error) {
    // Another user's file, one in a read-only folder and one mounted on its own can only be written in place.
    const { code = "" } = error as NodeJS.ErrnoException;
    if (!["EPERM", "EACCES", "EROFS", "EBUSY", "EINVAL"].includes(code)) throw error;
    fs.writeFileSync(file, text, { flush: true });
  }
}

/** Links, and the old file's owner and mode, are kept. A device, a pipe or an open descriptor is written to. */
export function replaceFile(path: string, text: string): void {
  writing(path, () => {
    const destination = destinationOf(path);
    if (destination === 1) return void process.stdout.write(text);
    if (destination === 2) return void process.stderr.write(text);
    if (typeof destination === "number") return fs.writeFileSync(destination, text);
    const old = statusOf(destination);
    if (!old) return withDraft(destination, text, undefined, (draft) => fs.renameSync(draft, destination));
    if (old.isFile()) return replace(destination, old, text);
    // A named pipe blocks until it has a reader, and a handler of Ctrl-C could not run meanwhile.
    process.removeAllListeners("SIGINT");
    fs.writeFileSync(destination, text);
  });
}
