import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { crossValidate, fitSync } from "../../dist/index.js";
import { readDataset } from "../../dist/node.js";
import { gisetteShape } from "./shapes.mjs";
import {
  beside,
  checkAgreement,
  dataPath,
  Missing,
  median,
  python,
  race,
  remembered,
  time,
} from "./support.mjs";

export const OPTIONS = { tolerance: 1e-6, intercept: false };

const FILES = {
  a9a: "a9a",
  w8a: "w8a",
  letter: "letter.scale",
  mushrooms: "mushrooms",
  german: "german.numer",
  arcene: "arcene.gz",
  "news20-tfidf": "news20_tfidf_binary.gz",
  mammography: "mammography",
  rcv1: "rcv1_1000",
};
const LONG_FITS = { fashion14: "csv/fashion14.csv.gz", news20: "news20.gz" };
/** L-BFGS has this long for a softmax fit, and Newton-CG only as long as L-BFGS took. */
const PATIENCE_SECONDS = 120;

export function converge(data, options) {
  const { report } = fitSync(data, options);
  if (report.status !== "converged") throw new Error(`a timed fit ended as "${report.status}"`);
  return report;
}

const describePeer = ({ solver, dual, form }) => `${dual ? "dual " : ""}${solver}, ${form}`;

async function againstFastest(name, file, rounds) {
  const path = dataPath(file);
  const data = await readDataset(path);
  const options = new Set(data.labels).size > 2 ? { ...OPTIONS, tolerance: 1e-4 } : OPTIONS;
  const finalists = remembered(name, () => python("finalists", path, options.intercept, options.tolerance));
  if (finalists.length === 0) throw new Error(`no solver of scikit-learn reached the norm on ${name}`);
  const plain = converge(data, { ...options, robustness: 0 });
  for (const { objective } of finalists)
    checkAgreement(`${name}'s optimum`, plain.objective, objective, 1e-2);
  const settings = finalists.map(({ setting }) => setting);
  let fastest = { milliseconds: Infinity };
  const peers = () => {
    python("fits", path, options.intercept, settings).forEach((milliseconds, k) => {
      if (milliseconds < fastest.milliseconds) fastest = { milliseconds, ...settings[k] };
    });
    return fastest.milliseconds;
  };
  const [ours, theirs] = race([() => time(() => converge(data, options)), peers], rounds);
  return { work: `robust fit, ${name}`, ours, against: describePeer(fastest), theirs };
}

/** The robust fit against the plain fit of whichever scikit-learn solver is fastest on that data. */
export async function* fits(wanted) {
  const ratios = [];
  for (const [name, file] of Object.entries(FILES)) {
    if (!wanted(name)) continue;
    const row = await againstFastest(name, file);
    ratios.push(row.theirs / row.ours);
    yield { ...row, plotted: true };
  }
  const ratio = ratios.reduce((product, factor) => product * factor, 1) ** (1 / ratios.length);
  if (ratios.length > 1) yield { work: `geometric mean of these ${ratios.length}`, ratio };
}

/** Fits that take a peer seconds. The softmax fits run once, with an intercept, to 1e-4. */
export async function* long(wanted) {
  if (wanted("mnist38")) yield { ...(await againstFastest("mnist38", "mnist38.gz", 2)), plotted: true };
  for (const [name, file] of Object.entries(LONG_FITS)) {
    if (!wanted(name)) continue;
    const path = dataPath(file);
    const data = await readDataset(path, file.includes(".csv") ? { label: "label" } : {});
    let fastest = { milliseconds: 1000 * PATIENCE_SECONDS };
    for (const solver of ["lbfgs", "newton-cg"]) {
      const answer = python("long_fit", path, 1e-4, solver, fastest.milliseconds / 1000);
      if (answer?.milliseconds < fastest.milliseconds) fastest = { ...answer, solver };
    }
    checkAgreement(`${name}'s optimum`, converge(data, { robustness: 0 }).objective, fastest.objective, 2e-3);
    const ours = 1000 * converge(data, {}).seconds;
    yield {
      work: `robust fit, ${name}`,
      ours,
      against: fastest.solver,
      theirs: fastest.milliseconds,
      plotted: true,
    };
  }
}

const L1_FITS = {
  a9a: FILES.a9a,
  w8a: FILES.w8a,
  "news20-tfidf": FILES["news20-tfidf"],
};

export async function* l1(wanted) {
  for (const [name, file] of Object.entries(L1_FITS)) {
    if (!wanted(name)) continue;
    const data = await readDataset(dataPath(file));
    const fit = () => converge(data, { regularizer: { kind: "l1" } });
    const sides = [() => time(fit, { iterations: 1 }), () => python("lasso", dataPath(file))];
    const [ours, theirs] = race(sides, 3);
    yield { work: `robust L1 fit, ${name}`, ours, against: "liblinear, default", theirs };
  }
}

export async function* search() {
  const data = await readDataset(dataPath(FILES.a9a));
  let ours = Infinity;
  for (let round = 0; round < 3; round++) {
    const start = performance.now();
    await crossValidate(data);
    ours = Math.min(ours, performance.now() - start);
  }
  const [theirs] = race([() => time(() => converge(data, {}))], 3);
  yield { work: "`crossValidate`, a9a, 126 fits", ours, against: "one fit", theirs };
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
  };
}

/** The first fit in a new process pays for compiling the Wasm and warming the JavaScript. */
export async function* cold(wanted) {
  const script = `
    import { crossValidate, fitSync } from "sreda";
    import { readDataset } from "sreda/node";
    const data = await readDataset(process.argv[1]);
    const start = performance.now();
    fitSync(data, ${JSON.stringify(OPTIONS)});
    console.log(performance.now() - start);`;
  for (const name of ["german", "a9a"].filter(wanted)) {
    const path = dataPath(FILES[name]);
    const first = () =>
      Number(
        execFileSync(process.execPath, ["--input-type=module", "-e", script, path], { cwd: beside(".") }),
      );
    const data = await readDataset(path);
    const [ours, theirs] = race(
      [() => median([first(), first(), first()]), () => time(() => converge(data, OPTIONS))],
      3,
    );
    yield { work: `first robust fit in a new process, ${name}`, ours, against: "a later fit", theirs };
  }
}
