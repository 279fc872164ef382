import { availableParallelism } from "node:os";
import { defaultExclude, defineConfig } from "vitest/config";

const shared = { testTimeout: 120_000, hookTimeout: 120_000, allowOnly: false };
const onTarball = ["test/{embedding,playground,docs}/**/*.test.ts"];
/** They start processes, or fit whole data sets. */
const wholeRuns = ["test/cli/**/*.test.ts", "test/**/{real-data,examples}.test.ts"];

export default defineConfig({
  test: {
    // The default leaves a core free, which on two cores runs the files one by one.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      {
        test: {
          ...shared,
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: [...defaultExclude, ...onTarball, ...wholeRuns],
          // Files share a process, so the source is loaded and compiled once.
          isolate: false,
        },
      },
      { test: { ...shared, name: "runs", include: wholeRuns } },
      { test: { ...shared, name: "package", include: onTarball, globalSetup: "test/embedding/install.ts" } },
    ],
  },
});
