import { type CrossValidation, crossValidate } from "../api/cross-validate/cross-validate.ts";
import { fit } from "../api/fit/fit.ts";
import { checkFitOptions, type FitOptions } from "../api/fit/options.ts";
import { isFinished } from "../api/fit/train.ts";
import type { Dataset } from "../data/dataset.ts";
import { hiddenWidths } from "../model/layer.ts";
import type { Model } from "../model/model.ts";
import { lossOf } from "../objective/losses/losses.ts";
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
import { type Findings, largestCoefficients, trainingMetrics, worstRows } from "./findings.ts";
import { fitOptions, objectiveFlags, searchFlags, searchOptions, solverFlags } from "./fit-flags.ts";
import { addGroups, addWeights, groupFlags, weightFlags } from "./groups-and-weights.ts";
import { holdOut, toShare } from "./holdout.ts";
import {
  checkOneStandardInput,
  columnFlags,
  concerning,
  FORM_HEADING,
  formFlags,
  nameOf,
  readModel,
  readRows,
  readTraining,
  skippedLines,
} from "./input.ts";
import { deliver, modelFileFlags } from "./model-file.ts";
import { checkWritable } from "./output-file.ts";
import { summaryJson, summaryText } from "./summary.ts";
import { describeProgress, Terminal } from "./terminal.ts";

const fileFlags = {
  test: valueFlag("FILE", toText, "evaluate the model on these rows"),
  holdout: valueFlag(
    "SHARE",
    toShare,
    "keep this share of the rows, such as 0.2, out of the fit, and evaluate on it",
  ),
  ...modelFileFlags,
  warmStart: valueFlag("MODEL", toText, "start from a saved model's coefficients"),
  ...weightFlags,
};

const reportFlags = {
  coefficients: countFlag(10, "show the N largest coefficients by name"),
  worstRows: countFlag(10, "show the N rows that the model fits worst"),
  json: switchFlag("print the summary as JSON"),
};

type Given = Values<
  typeof fileFlags &
    typeof reportFlags &
    typeof searchFlags &
    typeof groupFlags &
    typeof columnFlags &
    typeof formFlags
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

/** Everything that can be refused before the data is read. */
async function checkedOptions(file: string, flags: Given): Promise<FitOptions> {
  const options = fitOptions(flags);
  const inputs = [file, flags.test, flags.weights, flags.groups?.join()];
  checkFitOptions(options);
  checkOneStandardInput([...inputs, flags.warmStart]);
  if (flags.out) checkWritable(flags.out, inputs);
  if (flags.warmStart) {
    options.warmStart = await readModel(flags.warmStart);
    options.hidden ??= hiddenWidths(options.warmStart);
  }
  if (flags.calibrate && !flags.holdout)
    throw usageError("--calibrate needs rows that the fit has not seen: add --holdout 0.2");
  if (flags.calibrate && !lossOf(options.loss).givesProbabilities)
    throw usageError(`--loss ${options.loss} gives no probabilities for --calibrate to mend`);
  if (flags.worstRows && !lossOf(options.loss).rowLosses)
    throw usageError(`--worst-rows has no meaning under --loss ${options.loss}`);
  if (flags.coefficients && options.hidden?.length) {
    throw usageError(
      "--coefficients is for linear models; a network has no single coefficient for a feature",
    );
  }
  return options;
}

/** A warm start reads the label as the earlier fit did, unless another is named. */
function readingFlags(flags: Given, warmStart?: Model): Given {
  const { label, verbatimLabel } = warmStart?.encoding.table ?? {};
  if (label === undefined || (flags.label ?? label) !== label) return flags;
  return { ...flags, label, verbatim: verbatimLabel ? [label, ...(flags.verbatim ?? [])] : flags.verbatim };
}

function commandNotes({ holdout, warmStart, test }: Given, data: Dataset, testData?: Dataset): string[] {
  const notes = testData ? skippedLines(testData).map((note) => `(test) ${note}`) : [];
  if (holdout && warmStart)
    notes.push("The warm start may have seen the held-out rows, which would flatter their metrics.");
  if (test && data.groups)
    notes.push(`For the groups of ${test}, run sreda evaluate with --groups and their own file.`);
  return notes;
}

async function fitFile(file: string, flags: Given, terminal: Terminal): Promise<Findings> {
  const { out, test } = flags;
  const given = await checkedOptions(file, flags);
  terminal.show(`Reading ${nameOf(file)}`);
  const read = await readTraining(file, readingFlags(flags, given.warmStart));
  const grouped = await addGroups(await addWeights(read, flags), flags);
  const options = { ...given, ...grouped.options };
  const split = flags.holdout ? holdOut(grouped.data, flags.holdout, options) : undefined;
  const data = split?.training ?? grouped.data;
  const testData = test ? await readRows(test, flags) : undefined;
  const { model: fitted, search } = await train(data, options, flags, terminal);
  // Saved first, so that a fault in the test file does not cost the fit.
  const { model, bytes, notes } = deliver(fitted, flags, split?.heldOut);

  terminal.show("Evaluating");
  const testName = out ? `the model is saved in ${out}, but ${test}` : (test as string);
  return {
    file: nameOf(file),
    out,
    bytes,
    model,
    search,
    notes: [...commandNotes(flags, data, testData), ...notes],
    ...trainingMetrics(model, data, split?.count),
    holdoutRows: split?.count,
    holdout: split && model.evaluate(split.heldOut),
    test: testData && (await concerning(testName, () => model.evaluate(testData))),
    coefficients: flags.coefficients ? largestCoefficients(model, flags.coefficients) : undefined,
    worstRows: flags.worstRows ? worstRows(fitted, data, flags.worstRows) : undefined,
  };
}

export const fitCommand: Command = {
  name: "fit",
  operands: ["FILE"],
  summary: "Fit a model to a table, or to a LIBSVM file",
  sections: {
    "Files (they may be gzipped; - is standard input)": fileFlags,
    "Columns of a table": columnFlags,
    "Groups (without them, the adversary weighs single rows)": groupFlags,
    Model: objectiveFlags,
    "Cross-validation": searchFlags,
    "Solver (Ctrl-C ends it with the best model so far)": solverFlags,
    Summary: reportFlags,
    [FORM_HEADING]: formFlags,
  },
  examples: [
    "sreda fit people.csv --label income --groups sex --holdout 0.2 -o model.json",
    "sreda fit messages.csv --label intent --text message --compact -o model.json",
    "sreda fit houses.csv --label price --loss squared --cv --coefficients",
    "sreda fit train.libsvm --test test.libsvm --hidden 64",
  ],
  async run([file], flags: Given) {
    const findings = await Terminal.during((terminal) => fitFile(file, flags, terminal));
    process.stdout.write(`${flags.json ? summaryJson(findings) : summaryText(findings)}\n`);
    const finished = isFinished(findings.model.report.status) && !findings.search?.stopped;
    return finished ? EXIT.done : EXIT.notConverged;
  },
};
