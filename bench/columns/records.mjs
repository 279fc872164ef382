// Predicting records one call at a time, against all in one call.
import { fitSync, parseCsv } from "../../dist/index.js";
import { digits } from "../markdown.mjs";
import { dataBytes, race, time } from "../speed/support.mjs";

const RECORDS = 10_000;

export function* records() {
  yield ["`predict` on records of adult", "alone, µs", "a row of a batch, µs", "ratio"];
  const data = parseCsv(dataBytes("csv/adult.csv.gz"), { label: "income" });
  const { names, cells } = data.features;
  const rows = Array.from({ length: RECORDS }, (_, i) =>
    Object.fromEntries(names.map((name, j) => [name, cells[j][i]])),
  );
  // As a service gets them.
  const parsed = JSON.parse(JSON.stringify(rows));
  for (const splines of [false, true]) {
    const model = fitSync(data, { splines });
    const sides = [() => parsed.map((record) => model.predict(record)), () => model.predict(parsed)];
    const [alone, batched] = race(
      sides.map((work) => () => (1000 * time(work, { milliseconds: 150 })) / RECORDS),
    );
    yield [splines ? "splines" : "a line", ...[alone, batched, alone / batched].map(digits)];
  }
}
