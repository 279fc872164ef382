// Everything that computes runs here, off the page's thread.
import { expose } from "comlink";
import { BENCHMARKS, runBenchmark } from "./benchmarks.ts";
import { exampleFile } from "./example.ts";
import { fitFile, openFile, stopFitting } from "./files.ts";
import { solveLesson } from "./lesson.ts";

const api = {
  solveLesson,
  exampleFile,
  openFile,
  fitFile,
  stopFitting,
  benchmarkNames: () => Object.keys(BENCHMARKS),
  runBenchmark,
};

export type Api = typeof api;

expose(api);
