// Prints the milliseconds of "load" or "predict" for the model on standard input, in a process that has done nothing else.
import { readFileSync } from "node:fs";
import { Model } from "../../dist/index.js";
import { time } from "../speed/support.mjs";
import { denseRows } from "./rows.mjs";

const text = readFileSync(0, "utf8");
const start = performance.now();
const model = Model.fromJSON(text);
if (process.argv[2] === "load") console.log(performance.now() - start);
else {
  const features = denseRows();
  console.log(time(() => model.predict(features)));
}
