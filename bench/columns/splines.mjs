// Every fifth row is held out. Times are from a parsed table to a model, on one thread.
import { fitSync, parseCsv } from "../../dist/index.js";
import { digits } from "../markdown.mjs";
import { dataBytes, dataPath, race, runPython, time } from "../speed/support.mjs";

const SETS = [
  ["csv/adult.csv.gz", "income", "logistic"],
  ["csv/bank.csv.gz", "y", "logistic"],
  ["csv/heart.csv", "disease", "logistic"],
  ["csv/wine.csv", "quality", "squared"],
];

function split(file, label) {
  const [header, ...lines] = dataBytes(file).toString().trimEnd().split("\n");
  const part = (isHeldOut) => [header, ...lines.filter((_, i) => (i % 5 === 4) === isHeldOut)].join("\n");
  return [false, true].map((isHeldOut) => parseCsv(part(isHeldOut), { label }));
}

export function* splines() {
  const models = ["sreda, a line", "sreda, splines", "scikit-learn, splines", "LightGBM"];
  yield ["held-out AUC or R², and ms", ...models, "speed-up over LightGBM"];
  for (const [file, label, loss] of SETS) {
    const [training, heldOut] = split(file, label);
    const ours = [false, true].map((splines) => {
      const train = () => fitSync(training, { loss, splines });
      const { auc, r2 } = train().evaluate(heldOut);
      const [milliseconds] = race([() => time(train, { milliseconds: 100, iterations: 2 })], 2);
      return { score: auc ?? r2, milliseconds };
    });
    const theirs = runPython(new URL("peers.py", import.meta.url), dataPath(file), label, loss);
    const cells = [...ours, ...theirs].map(
      ({ score, milliseconds }) => `${score.toFixed(4)} in ${digits(milliseconds)}`,
    );
    yield [file.slice(4), ...cells, `${digits(theirs[1].milliseconds / ours[1].milliseconds)}×`];
  }
}
