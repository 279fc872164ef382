import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { fitSync } from "../../dist/index.js";
import { readDataset } from "../../dist/node.js";
import { gisetteShape } from "./shapes.mjs";
import { beside, checkAgreement, dataPath, Missing, median, python, race, time } from "./support.mjs";

export const OPTIONS = { tolerance: 1e-6, intercept: false };

const FILES = [
  { name: "a9a", file: "a9a", targets: [4, 30] },
  { name: "w8a", file: "w8a", targets: [2, 8] },
  { name: "news20 tf-idf", file: "news20_tfidf_binary.gz", targets: [1.5, 3] },
];

export function converge(data, options) {
  const { report } = fitSync(data, options);
  if (report.status !== "converged") throw new Error(`a timed fit ended as "${report.status}"`);
  return report;
}

export async function* fits() {
  for (const { name, file, targets } of FILES) {
    const path = dataPath(file);
    const data = await readDataset(path);
    const { objective } = converge(data, OPTIONS);
    const settings = python("liblinear_settings", path, OPTIONS.tolerance);
    const lbfgsb = () => {
      const answer = python("lbfgsb", path, OPTIONS.tolerance);
      checkAgreement("SciPy's optimum", objective, answer.objective, 1e-6);
      return answer.milliseconds;
    };
    const [ours, scipy, ...liblinear] = race([
      () => time(() => converge(data, OPTIONS), { milliseconds: 500 }),
      lbfgsb,
      ...settings.map((setting) => () => python("liblinear", path, ...setting)),
    ]);
    const work = `robust fit, ${name}`;
    const theirs = Math.min(...liblinear);
    const [dual] = settings[liblinear.indexOf(theirs)];
    yield {
      work,
      ours,
      against: `LIBLINEAR, plain fit, ${dual ? "dual" : "primal"}`,
      theirs,
      target: targets[0],
    };
    yield { work, ours, against: "SciPy L-BFGS-B", theirs: scipy, target: targets[1] };
  }
}

export function* threads() {
  if (availableParallelism() < 2) throw new Missing("this needs two cores");
  const data = gisetteShape();
  const side = (threads) => () => time(() => converge(data, { ...OPTIONS, threads }));
  const [ours, theirs] = race([side(2), side(1)], 3);
  yield {
    work: "robust fit, gisette's shape, two threads",
    ours,
    against: "one thread",
    theirs,
    target: 1.6,
  };
}

/** The first fit in a new process pays for compiling the Wasm and warming the JavaScript. */
export async function* cold() {
  const path = dataPath("a9a");
  const script = `
    import { fitSync } from "sreda";
    import { readDataset } from "sreda/node";
    const data = await readDataset(process.argv[1]);
    const start = performance.now();
    fitSync(data, ${JSON.stringify(OPTIONS)});
    console.log(performance.now() - start);`;
  const first = () =>
    Number(execFileSync(process.execPath, ["--input-type=module", "-e", script, path], { cwd: beside(".") }));
  const data = await readDataset(path);
  const [ours, theirs] = race([
    () => median([first(), first(), first()]),
    () => time(() => converge(data, OPTIONS)),
  ]);
  yield { work: "first robust fit in a new process, a9a", ours, against: "a later fit", theirs };
}

/** One run each, since they take many seconds. */
export async function* multiclass() {
  const path = dataPath("news20.gz");
  const data = await readDataset(path);
  const { milliseconds: theirs, objective } = python("softmax", path, 1e-4);
  const plain = converge(data, { robustness: 0 });
  checkAgreement("scikit-learn's optimum", plain.objective, objective, 1e-3);
  const against = "scikit-learn, plain fit";
  yield { work: "plain fit, news20's 20 classes", ours: 1000 * plain.seconds, against, theirs };
  yield { work: "robust fit, news20's 20 classes", ours: 1000 * converge(data, {}).seconds, against, theirs };
}
