import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { describe, expect, test } from "vitest";
import { Model } from "../../src/index.ts";
import { scratchFolder } from "../scratch.ts";
import { LIBSVM, lines, MAIN, output, sreda } from "./sreda.ts";

const { folder, path, write } = scratchFolder();
const rows = write("rows", LIBSVM);
const read = (name) => fs.readFileSync(path(name), "utf8");
const load = (file) => Model.fromJSON(fs.readFileSync(file, "utf8"));
const isRoot = process.getuid?.() === 0;
const NOBODY = 65534;

/** Runs a script in the scratch folder, with `sreda` as a command. */
function shell(script) {
  const command = `sreda() { "${process.execPath}" "${MAIN}" "$@"; }; ${script}`;
  return spawnSync("bash", ["-c", command], { cwd: folder, encoding: "utf8", timeout: 100_000 });
}

describe("the model file", () => {
  test("is left as it was if writing fails halfway", () => {
    const preload = `
      import fs from "node:fs";
      import { syncBuiltinESMExports } from "node:module";
      const write = fs.writeFileSync;
      fs.writeFileSync = (file, text, options) => {
        write(file, text.slice(0, 10), options);
        if (text) throw Object.assign(new Error("disk full"), { code: "ENOSPC" });
      };
      syncBuiltinESMExports();`;
    const { status, stderr } = sreda(["fit", rows, "--out", write("old.json", "old")], { preload });
    expect([status, stderr]).toEqual([2, expect.stringContaining("disk full")]);
    expect(fs.readFileSync(path("old.json"), "utf8")).toBe("old");
    expect(fs.readdirSync(folder).filter((name) => name.endsWith(".tmp"))).toEqual([]);
  });

  test.skipIf(process.platform === "win32")("keeps its link and permissions", () => {
    fs.chmodSync(write("private.json", "old"), 0o600);
    fs.symlinkSync(path("private.json"), path("link.json"));
    output("fit", rows, "--out", path("link.json"));
    expect(load(path("private.json")).classes).toEqual([-1, 1]);
    expect(fs.statSync(path("private.json")).mode & 0o777).toBe(0o600);
  });
});

describe.skipIf(process.platform === "win32")("in a shell", () => {
  test.each([
    ["sreda fit - --out data < data", /also an input/],
    ["sreda fit /dev/stdin --out ./data < data", /also an input/],
    ["sreda fit rows --test - --out data < data", /also an input/],
    ["sreda fit - --out /dev/stdin < data", /also an input/],
    ["sreda fit data --out /dev/stdout >> data", /also an input/],
    ["ln data hard; sreda fit hard --out data", /also an input/],
    ["ln -s data soft; sreda fit data --out soft", /also an input/],
    ["cat data | sreda fit - --out data", /source of the piped input/],
    ["sreda fit <(head -50 data) --out data", /source of the piped input/],
    ["sreda fit rows --out data >> data", /redirected to it/],
    ["sreda fit rows --out /dev/fd/50 50< data", /bad file descriptor/],
    ["sreda compare - --plot data < data", /also an input/],
    ["ln -s loop loop; sreda fit data --out loop", /form a loop/],
    ["ln -s absent/model.json lost; sreda fit data --out lost", /no such file/],
  ])("%s is refused, and the data is kept", (script, message) => {
    write("data", LIBSVM);
    expect(shell(script)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect(read("data")).toBe(LIBSVM);
  });

  test("piped input may replace a model, however it is laid out", () => {
    output("fit", rows, "--out", path("again.json"), "--robustness", "0");
    write("again.json", JSON.stringify(JSON.parse(read("again.json")), null, 2));
    expect(shell("cat rows | sreda fit - --out again.json").status).toBe(0);
    expect(load(path("again.json")).objective.robustness).toBe(1);
  });

  test.each(["/dev/stdout >>", "/dev/stderr 2>>", "/dev/fd/50 50>>"])("--out %s log appends", (target) => {
    write("log", "earlier\n");
    expect(shell(`sreda fit rows --out ${target} log`).status).toBe(0);
    const [earlier, model] = lines(read("log"));
    expect([earlier, Model.fromJSON(model).classes]).toEqual(["earlier", [-1, 1]]);
  });

  test("a named pipe is written to, and stays a pipe", () => {
    expect(shell("mkfifo pipe; sreda fit rows --out pipe & cat pipe > received; wait $!").status).toBe(0);
    expect([load(path("received")).classes, fs.statSync(path("pipe")).isFIFO()]).toEqual([[-1, 1], true]);
  });

  test("a chain of dangling links is followed, from the folder that each is really in", () => {
    const links = "mkdir -p a/b; ln -s a/b short; ln -s ../second a/b/first; ln -s made.json a/second";
    expect(shell(`${links}; sreda fit rows --out short/first`).status).toBe(0);
    expect(load(path("a/made.json")).classes).toEqual([-1, 1]);
    expect(fs.readlinkSync(path("a/b/first"))).toBe("../second");
  });

  test("a new file's mode follows the umask", () => {
    shell("umask 027; sreda fit rows --out new.json");
    expect(fs.statSync(path("new.json")).mode & 0o777).toBe(0o640);
  });

  test.runIf(isRoot)("root leaves the owner as it was", () => {
    fs.chownSync(write("theirs.json", "old"), NOBODY, NOBODY);
    output("fit", rows, "--out", path("theirs.json"));
    expect(load(path("theirs.json")).classes).toEqual([-1, 1]);
    expect(fs.statSync(path("theirs.json"))).toMatchObject({ uid: NOBODY, gid: NOBODY });
  });

  test.runIf(isRoot).each([0o777, 0o755])("so does another user, in a folder of mode %i", (mode) => {
    fs.chmodSync(folder, mode);
    fs.chmodSync(write("shared.json", "old"), 0o666);
    // The command listens for Ctrl-C once its code and its data are loaded.
    const preload = `process.on("newListener", (name) => name === "SIGINT" && process.setuid(${NOBODY}))`;
    expect(sreda(["fit", rows, "--out", path("shared.json")], { preload }).status).toBe(0);
    expect(load(path("shared.json")).classes).toEqual([-1, 1]);
    expect(fs.statSync(path("shared.json")).uid).toBe(0);
  });
});
