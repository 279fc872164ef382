// A column of generated embeddings, against a plain 32-bit matrix of the same numbers already centred and scaled.
import seedrandom from "seedrandom";
import { fitSync } from "../../dist/index.js";
import { digits } from "../markdown.mjs";
import { checkAgreement, race, time } from "../speed/support.mjs";

const SHAPES = [
  { rows: 10_000, columns: 768, classes: 2 },
  { rows: 3000, columns: 768, classes: 4 },
  { rows: 5000, columns: 384, classes: 20 },
];

/** Rows around a large common mean, in classes that overlap. */
function generate({ rows, columns, classes }) {
  const random = seedrandom.alea(1);
  const draw = () => Float32Array.from({ length: columns }, () => random() - 0.5);
  const common = draw();
  const centres = Array.from({ length: classes }, draw);
  return Array.from({ length: rows }, (_, i) => {
    const label = i % classes;
    const embedding = draw().map((noise, j) => common[j] + 0.1 * centres[label][j] + noise);
    return { embedding, label, shop: `shop ${Math.floor(20 * random())}` };
  });
}

function plainMatrix(records, { centre, scale }) {
  const columns = centre.length;
  const values = new Float32Array(records.length * columns);
  for (const [i, { embedding }] of records.entries())
    values.set(
      embedding.map((entry, j) => (entry - centre[j]) / scale),
      i * columns,
    );
  return { features: { rows: records.length, columns, values }, labels: records.map(({ label }) => label) };
}

export function* vectors() {
  yield [
    "generated",
    "plain matrix, ms",
    "column, ms",
    "ratio",
    "beside a column of categories, ms",
    "ratio",
  ];
  for (const shape of SHAPES) {
    const records = generate(shape);
    const fitColumn = (drop) => fitSync(records, { label: "label", vector: ["embedding"], drop });
    const { encoding, report } = fitColumn(["shop"]);
    const matrix = plainMatrix(records, encoding.table.inputs[0]);
    checkAgreement("the objective", report.objective, fitSync(matrix).report.objective, 1e-3);
    const sides = [() => fitSync(matrix), () => fitColumn(["shop"]), () => fitColumn([])];
    const [plain, alone, beside] = race(
      sides.map((work) => () => time(work, { milliseconds: 1, iterations: 1 })),
      3,
    );
    const name = `${digits(shape.rows)} × ${shape.columns}, ${shape.classes} classes`;
    yield [name, ...[plain, alone, alone / plain, beside, beside / plain].map(digits)];
  }
}
