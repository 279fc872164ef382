// Prints how many bytes a cell the peak memory of this process grows by, in reading, fitting and evaluating a file.
import { fitSync } from "../../dist/index.js";
import { readDataset } from "../../dist/node.js";

const [path, label] = process.argv.slice(2);
const before = process.memoryUsage.rss();
const data = await readDataset(path, { label });
fitSync(data).evaluate(data);
const cells = data.features.rows * data.features.names.length;
console.log(JSON.stringify({ cells, bytes: (1024 * process.resourceUsage().maxRSS - before) / cells }));
