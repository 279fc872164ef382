import { type Check, expecting, fields, flag, numberThat, oneOf } from "../../../checks.ts";
import type { Dataset, Label } from "../../dataset.ts";
import { readLabels } from "../../table/labels.ts";
import type { PackedTable, Table, WithReadonlyArrays } from "../../table/packed-table.ts";
import { publicTable } from "../../table/public-table.ts";
import { columnChecks } from "../../table/roles.ts";
import { eachPiece } from "../decode.ts";
import { bytesOf, type TextSource } from "../file-kind.ts";
import { type CsvOptions, CsvReader } from "./reader.ts";

export type { CsvOptions };

export interface TableDataset extends Dataset {
  features: Table;
  /** Present if the option `label` was given; null where a row has none. */
  labels?: (Label | null)[];
}

export const csvOptionChecks: Record<keyof CsvOptions, Check> = {
  ...columnChecks,
  delimiter: /* @__PURE__ */ expecting(
    "one character",
    (value) => typeof value === "string" && /^[^"\r\n\ufeff]$/.test(value),
  ),
  decimal: /* @__PURE__ */ oneOf([".", ","]),
  header: flag,
  skip: /* @__PURE__ */ numberThat(
    "a whole number, 0 or more",
    (lines) => Number.isInteger(lines) && lines >= 0,
  ),
  quotes: flag,
};

export function tableDataset(table: PackedTable): TableDataset {
  const features = publicTable(table);
  const labels = readLabels(table);
  return labels ? { features, labels } : { features };
}

/** Reads CSV or TSV. The cells stay raw: `fit` learns how to encode them, and the model remembers it. */
export function parseCsv(source: TextSource, options: WithReadonlyArrays<CsvOptions> = {}): TableDataset {
  fields(csvOptionChecks)(options, "options");
  const reader = new CsvReader(options, (typeof source === "string" ? source : bytesOf(source)).length);
  eachPiece(source, (text) => reader.push(text));
  return tableDataset(reader.finish());
}
