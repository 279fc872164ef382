// Times one JavaScript classifier from a CSV file's bytes to a model, in a process of its own that can be stopped.
// `run.mjs PEER SET SCRIPT` prints its milliseconds and held-out accuracy as JSON.
import { createRequire } from "node:module";
import Papa from "papaparse";
import { dataBytes } from "../../speed/support.mjs";

const require = createRequire(import.meta.url);
const [peer, set, script] = process.argv.slice(2);
const isSpaced = script === "spaced";

function natural(Classifier) {
  // Its tokeniser drops Chinese, so it is given the characters.
  const tokens = (text) => (isSpaced ? text : [...text]);
  return (rows) => {
    const classifier = new Classifier();
    for (const { text, label } of rows) classifier.addDocument(tokens(text), label);
    classifier.train();
    return (text) => classifier.classify(tokens(text));
  };
}

async function nlpJs() {
  const { NluNeural } = require("@nlpjs/nlu");
  const container = await require("@nlpjs/core").containerBootstrap();
  container.use(isSpaced ? require("@nlpjs/lang-en").LangEn : require("@nlpjs/lang-zh").LangZh);
  return async (rows) => {
    const nlu = new NluNeural({ container, locale: isSpaced ? "en" : "zh", log: false });
    await nlu.train(rows.map(({ text, label }) => ({ utterance: text, intent: label })));
    return async (text) => (await nlu.process(text)).classifications[0]?.intent;
  };
}

/** Each loads its library, and gives a function from rows to a classifier. */
const PEERS = {
  bayes: () => natural(require("natural").BayesClassifier),
  logistic: () => natural(require("natural").LogisticRegressionClassifier),
  neural: nlpJs,
};

const read = (bytes) => Papa.parse(bytes.toString(), { header: true, skipEmptyLines: true }).data;

const train = await PEERS[peer]();
const bytes = dataBytes(`text/${set}.csv.gz`);
const start = performance.now();
const classify = await train(read(bytes));
const milliseconds = performance.now() - start;

const heldOut = read(dataBytes(`text/${set}.t.csv.gz`));
let right = 0;
for (const { text, label } of heldOut) right += (await classify(text)) === label;
console.log(JSON.stringify({ milliseconds, accuracy: right / heldOut.length }));
