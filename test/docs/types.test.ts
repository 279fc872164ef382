import { test } from "vitest";
import { folderOf, run, tool } from "../embedding/consumer.ts";

const INFERRED = `
import { crossValidate, fit, fitSync, type Label, Model } from "sreda";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function predicts<Expected>(): <L extends Label>(model: Model<L>, ...wrong: Same<L, Expected> extends true ? [] : [never]) => void;

const features = [[1], [2]];
interface Pet { weight: number; kind: "cat" | "dog"; tame: boolean | null; born: Date }
declare const pets: readonly Pet[];

predicts<string>()(fitSync({ features, labels: ["a", "b"] }));
predicts<number>()(fitSync({ features, labels: new Float64Array(2) }, { robustness: 2 }));
predicts<"a" | "b">()(fitSync({ features: [[1], [2]], labels: ["a", "b"] } as const));
predicts<number>()(await fit({ features, labels: ["1", "2"] }, { loss: "squared" }));
predicts<"cat" | "dog">()(await fit(pets, { label: "kind" }));
predicts<boolean>()(await fit(pets, { label: "tame", drop: ["born"], groups: ["kind"], hidden: [8] } as const));
predicts<Label>()(await fit(pets, { label: "born" }));
predicts<Label>()(await fit(pets, { label: 1 }));
predicts<Label>()(Model.fromJSON(""));
predicts<"cat" | "dog">()((await crossValidate(pets, { label: "kind", grid: { robustness: [0, 1] } } as const)).model);
// @ts-expect-error: the check above can fail
predicts<number>()(fitSync({ features, labels: ["a", "b"] }));
// @ts-expect-error: there is no such option
fitSync(pets, { label: "kind", robustnes: 1 });
`;

const FROM_THE_FIRST_RELEASE = `
import { crossValidate, type CrossValidation, type Dataset, type Features, fit, type FitOptions, fitSync, type Label, type Metrics, type Model, parseCsv } from "sreda";

declare const dataset: Dataset;
declare const features: Features;
const options: FitOptions = { drop: [] };
options.drop?.push("id");
const models: Model[] = [fitSync(dataset, options), await fit({ features: [[1]], labels: [true] }), fitSync([{ a: 1, y: "x" }], { label: "y" })];
const predictions: Label[] = models[0].predict(features);
const metrics: Metrics = models[1].evaluate(dataset);
const search: CrossValidation = await crossValidate({ features: [[1]], labels: [1] }, { grid: { robustness: [1] } });
const refit: (data: Dataset, options?: FitOptions) => Promise<Model> = fit;
const awaited: Awaited<ReturnType<typeof fit>> = await refit(parseCsv("a,b"), { warmStart: fitSync(dataset, { loss: "squared" }) });
const cells = parseCsv("a,b").features.cells[0];
console.log(predictions, metrics.accuracy, search, awaited, cells);
`;

test("TypeScript infers the labels' type, takes readonly arrays, and still compiles older programs", async () => {
  const folder = folderOf({ "inferred.mts": INFERRED, "older.mts": FROM_THE_FIRST_RELEASE });
  const flags = ["--noEmit", "--strict", "--ignoreConfig", "--module", "nodenext", "--target", "es2022"];
  await run(tool("tsc"), [...flags, "inferred.mts", "older.mts"], folder);
});
