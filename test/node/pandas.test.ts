// Files as pandas, pyarrow and openpyxl write them. Skipped unless SREDA_PYTHON names a Python that has those.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { fitSync } from "../../src/index.ts";
import { readDataset } from "../../src/node.ts";
import { scratchFolder } from "../scratch.ts";

const python = process.env.SREDA_PYTHON;
const { folder, path } = scratchFolder();

async function modelOf(name, options) {
  const { featureNames, weights, classes } = fitSync(
    await readDataset(path(name), { label: -1, ...options }),
  );
  return { featureNames, weights, classes };
}

describe.skipIf(!python)("files from Python", () => {
  beforeAll(() => {
    execFileSync(python, [fileURLToPath(new URL("write_frames.py", import.meta.url)), folder]);
  }, 60_000);

  test.each([
    ...["snappy", "gzip", "zstd", "brotli", "lz4", "None", "groups", "indexed"].map(
      (name) => `${name}.parquet`,
    ),
    ...["lz4.feather", "zstd.feather", "stream.arrows", "openpyxl.xlsx"],
  ])("%s gives the model of the CSV", async (name) => {
    const options = { numeric: ["seen"], categorical: ["day", "code"], drop: ["took", "at"] };
    expect(await modelOf(name, options)).toEqual(await modelOf("frame.csv", options));
  });

  test.each(["columns.json", "index.json", "split.json", "python.jsonl", "titled.xlsx"])(
    "%s does, with its rows in the same order",
    async (name) => {
      const options = name === "titled.xlsx" ? { sheet: "Data" } : {};
      expect(await modelOf(name, options)).toEqual(await modelOf("simple.csv"));
    },
  );

  test.each(["lists.parquet", "lists.feather"])("%s has arrays for its lists", async (name) => {
    expect((await readDataset(path(name))).features.cells).toEqual([
      [Float32Array.of(0.5, 1), Float32Array.of(2, 3), Float32Array.of(4, 5)],
      [name === "lists.parquet" ? Float64Array.of(0.1, 1) : [0.1, 1], null, [2, null]],
      [[1, 2], [3, 4], []],
    ]);
  });

  test("a small Parquet file of too many cells is refused", async () => {
    await expect(readDataset(path("huge.parquet"))).rejects.toMatchObject({ code: "TOO_LARGE" });
  });
});
