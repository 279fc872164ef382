// A file that a command writes: checked before the work, and replaced whole or not at all.
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { SredaError } from "../errors.ts";
import { aboutFile } from "../node/chunks.ts";

const statusOf = (path: string) => fs.statSync(path, { throwIfNoEntry: false, bigint: true });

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

/** Writes `text` to a new file beside `target`, and leaves nothing behind unless `use` moves it. */
function withDraft(target: string, text: string, use?: (draft: string) => void): void {
  const draft = join(dirname(target), `.sreda-${randomUUID()}.tmp`);
  try {
    fs.writeFileSync(draft, text, { flag: "wx", flush: true });
    use?.(draft);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/** Throws now what `replaceFile` would throw after a long run, and protects the `inputs`. */
export function checkWritable(path: string, inputs: (string | undefined)[]): void {
  writing(path, () => {
    if (path === "-") refuse("standard output carries the summary, so name a file");
    const old = statusOf(path);
    if (old?.isDirectory() || /[/\\]$/.test(path)) refuse("this is a folder, not a file");
    if (!old) return withDraft(path, "");
    fs.accessSync(path, fs.constants.W_OK);
    if (!old.isFile()) return;
    const statuses = inputs.map((input) => (input ? statusOf(input) : undefined));
    if (statuses.some((input) => input?.ino === old.ino && input.dev === old.dev)) {
      refuse("it is also an input of this command");
    }
    withDraft(fs.realpathSync(path), "");
  });
}

/** A link and the old file's permissions are kept. A device or a pipe is just written to. */
export function replaceFile(path: string, text: string): void {
  writing(path, () => {
    const old = statusOf(path);
    if (old && !old.isFile()) return fs.writeFileSync(path, text);
    const target = old ? fs.realpathSync(path) : path;
    withDraft(target, text, (draft) => {
      if (old) fs.chmodSync(draft, Number(old.mode));
      fs.renameSync(draft, target);
    });
  });
}
