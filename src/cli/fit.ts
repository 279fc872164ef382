import { type CrossValidation, crossValidate } from "../api/cross-validate/cross-validate.ts";
import { fit } from "../api/fit/fit.ts";
import { checkFitOptions, type FitOptions } from "../api/fit/options.ts";
import type { Dataset } from "../data/dataset.ts";
import type { Model } from "../model/model.ts";
import {
  type Command,
  countFlag,
  EXIT,
  switchFlag,
  toText,
  usageError,
  type Values,
  valueFlag,
} from "./command.ts";
import { type Findings, heaviestRows, largestCoefficients, trainingMetrics } from "./findings.ts";
import { fitOptions, objectiveFlags, searchFlags, searchOptions, solverFlags } from "./fit-flags.ts";
import {
  addWeights,
  checkOneStandardInput,
  columnFlags,
  concerning,
  FORM_HEADING,
  formFlags,
  nameOf,
  readModel,
  readRows,
  readTraining,
} from "./input.ts";
import { checkWritable, replaceFile } from "./output-file.ts";
import { summaryJson, summaryText } from "./summary.ts";
import { describeProgress, Terminal } from "./terminal.ts";

const fileFlags = {
  test: valueFlag("FILE", toText, "evaluate the model on these rows"),
  out: valueFlag("MODEL", toText, "save the model as JSON"),
  warmStart: valueFlag("MODEL", toText, "start from a saved model's coefficients"),
  weights: valueFlag("SOURCE", toText, "row weights: a table's column, or for LIBSVM a file with one a line"),
};

const reportFlags = {
  coefficients: countFlag(10, "show the N largest coefficients by name"),
  worstRows: countFlag(10, "show the N rows that the adversary weighs most"),
  json: switchFlag("print the summary as JSON"),
};

type Given = Values<
  typeof fileFlags & typeof reportFlags & typeof searchFlags & typeof columnFlags & typeof formFlags
>;

async function train(
  data: Dataset,
  options: FitOptions,
  flags: Given,
  terminal: Terminal,
): Promise<{ model: Model; search?: CrossValidation }> {
  const goOn = (line: () => string) => {
    terminal.update(line);
    return !terminal.takeInterrupt();
  };
  terminal.catchInterrupts();
  terminal.show("Fitting");
  if (!flags.cv) {
    return { model: await fit(data, { ...options, onProgress: (at) => goOn(() => describeProgress(at)) }) };
  }
  const search = await crossValidate(data, {
    ...options,
    ...searchOptions(flags),
    onProgress: (at) =>
      goOn(
        () => `${at.fit < at.fits ? `fit ${at.fit} of ${at.fits}` : "final fit"}  ${describeProgress(at)}`,
      ),
  });
  return { model: search.model, search };
}

async function fitFile(file: string, flags: Given, terminal: Terminal): Promise<Findings> {
  const { out, test, weights, coefficients, worstRows } = flags;
  const options = fitOptions(flags);
  checkFitOptions(options);
  if (worstRows && options.loss === "auc") throw usageError("--worst-rows has no meaning under --loss auc");
  checkOneStandardInput([file, test, weights, flags.warmStart]);
  if (out) checkWritable(out, [file, test, weights]);
  if (flags.warmStart) options.warmStart = await readModel(flags.warmStart);

  terminal.show(`Reading ${nameOf(file)}`);
  let data = await readTraining(file, { label: options.warmStart?.encoding.table?.label, ...flags });
  if (weights) data = await addWeights(data, weights);
  const testData = test ? await readRows(test, flags) : undefined;
  const { model, search } = await train(data, options, flags, terminal);
  // Saved first, so that a fault in the test file does not cost the fit.
  if (out) replaceFile(out, `${JSON.stringify(model)}\n`);

  terminal.show("Evaluating");
  const testName = out ? `the model is saved in ${out}, but ${test}` : (test as string);
  return {
    file: nameOf(file),
    out,
    model,
    search,
    ...trainingMetrics(model, data),
    test: testData && (await concerning(testName, () => model.evaluate(testData))),
    coefficients: coefficients ? largestCoefficients(model, coefficients) : undefined,
    worstRows: worstRows ? heaviestRows(model, data, worstRows) : undefined,
  };
}

export const fitCommand: Command = {
  name: "fit",
  operands: ["FILE"],
  summary: "Fit a model to a LIBSVM, CSV or TSV file",
  sections: {
    "Files (they may be gzipped; - is standard input)": fileFlags,
    "Columns of a table": columnFlags,
    Model: objectiveFlags,
    "Cross-validation": searchFlags,
    "Solver (Ctrl-C ends it with the best model so far)": solverFlags,
    Summary: reportFlags,
    [FORM_HEADING]: formFlags,
  },
  examples: [
    "sreda fit a9a --test a9a.t --out model.json",
    "sreda fit penguins.csv --label species --cv --coefficients",
  ],
  async run([file], flags: Given) {
    const findings = await Terminal.during((terminal) => fitFile(file, flags, terminal));
    process.stdout.write(`${flags.json ? summaryJson(findings) : summaryText(findings)}\n`);
    const finished = findings.model.report.status === "converged" && !findings.search?.stopped;
    return finished ? EXIT.done : EXIT.notConverged;
  },
};
