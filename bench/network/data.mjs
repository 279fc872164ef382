import { parseCsv, parseLibsvm } from "../../dist/index.js";
import { dataBytes, dataPath } from "../speed/support.mjs";

export const SEEDS = [0, 1, 2, 3, 4];

const SETS = {
  letter: { file: "letter.scale" },
  fashion14: { file: "csv/fashion14.csv.gz", label: "label" },
  adult: { file: "csv/adult.csv.gz", label: "income" },
  a9a: { file: "a9a" },
  abalone: { file: "abalone", loss: "squared" },
  housing: { file: "housing_scale", loss: "squared" },
  german: { file: "german.numer" },
  mnist38: { file: "mnist38.gz" },
};

/** A data set with rows 5, 10, 15… set aside for scoring. */
export function split(name) {
  const { file, label, loss = "logistic" } = SETS[name];
  const path = dataPath(file);
  const lines = String(dataBytes(file)).trim().split("\n");
  const header = label ? lines.splice(0, 1) : [];
  const [train, test] = [false, true].map((scored) => {
    const text = [...header, ...lines.filter((_, i) => (i % 5 === 4) === scored)].join("\n");
    return label ? parseCsv(text, { label }) : parseLibsvm(text);
  });
  return { train, test, path, label, loss };
}

/** Accuracy, or R² for a regression. */
export function scoreOf(model, data) {
  const { accuracy, r2 } = model.evaluate(data);
  return accuracy ?? r2;
}

export const showScore = (score, loss) =>
  loss === "squared" ? score.toFixed(3) : `${(100 * score).toFixed(1)}%`;
