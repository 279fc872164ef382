// Everything that computes runs here, off the page's thread.
import { expose } from "comlink";
import type { FitOptions, Progress } from "sreda";
import { BENCHMARKS, runBenchmark } from "./benchmarks.ts";
import { compare } from "./comparison.ts";
import { effects } from "./effects.ts";
import { exampleFile } from "./example.ts";
import { setStopping, watchedFit } from "./fitting.ts";
import { solveLesson } from "./lesson.ts";
import { messagesFile } from "./messages.ts";
import { modelFile, reply, scoredRow } from "./models.ts";
import { fitPolynomials } from "./polynomial.ts";
import { currentSource, openFile } from "./source.ts";

const api = {
  solveLesson,
  exampleFile,
  messagesFile,
  openFile,
  compare,
  effects,
  modelFile,
  scoredRow,
  reply,
  fitPolynomials,
  runMethod: async (options: FitOptions, onProgress: (batch: Progress[]) => void) =>
    (await watchedFit(currentSource().data, options, onProgress)).report,
  setStopping,
  benchmarkNames: () => Object.keys(BENCHMARKS),
  runBenchmark,
};

export type Api = typeof api;

expose(api);
