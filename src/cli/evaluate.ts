import { countRows } from "../data/select.ts";
import { counted } from "../data/table/table.ts";
import { classTables } from "./class-tables.ts";
import { type Command, EXIT, switchFlag, type Values } from "./command.ts";
import { columns, paragraphs } from "./format.ts";
import { addGroups, addWeights, groupFlags, weightFlags } from "./groups-and-weights.ts";
import {
  checkOneStandardInput,
  columnFlags,
  concerning,
  FORM_HEADING,
  formFlags,
  nameOf,
  readModel,
  readRows,
  skippedLines,
} from "./input.ts";
import { groupTable, metricsTable } from "./metric-tables.ts";
import { inFlagTerms, noteLines } from "./notes.ts";
import { describeModel } from "./summary.ts";

const rowFlags = {
  label: { ...columnFlags.label, help: "the column of true labels (default: the one used in training)" },
  ...weightFlags,
};
const outputFlags = { json: switchFlag("print the metrics as JSON") };

type Given = Values<typeof rowFlags & typeof groupFlags & typeof outputFlags & typeof formFlags>;

export const evaluateCommand: Command = {
  name: "evaluate",
  operands: ["MODEL", "FILE"],
  summary: "Score a saved model on labelled rows, overall, by class and by group",
  sections: {
    Rows: rowFlags,
    "Groups (default: the model's own)": groupFlags,
    Output: outputFlags,
    [FORM_HEADING]: formFlags,
  },
  examples: ["sreda evaluate model.json test.csv", "sreda evaluate model.json test.csv --groups sex,region"],
  async run([modelFile, file], flags: Given) {
    checkOneStandardInput([modelFile, file, flags.weights, flags.groups?.join()]);
    const model = await readModel(modelFile, file);
    const read = await readRows(file, flags, flags.label);
    const { data, options } = await addGroups(await addWeights(read, flags), flags);
    const metrics = await concerning(file, () => model.evaluate(data, options));
    const rows = countRows(data.features);
    const notes = [...skippedLines(data), ...(metrics.notes ?? [])].map(inFlagTerms);
    const heading = [
      ["Data", `${nameOf(file)}: ${counted(rows, "row")}`],
      ["Model", describeModel(model)],
    ];
    const text = flags.json
      ? JSON.stringify({ rows, ...metrics, notes }, null, 2)
      : paragraphs([
          columns(heading, 2),
          metricsTable([["", metrics]]),
          ...classTables(metrics),
          groupTable("By group", metrics),
          noteLines(notes),
        ]);
    process.stdout.write(`${text}\n`);
    return EXIT.done;
  },
};
