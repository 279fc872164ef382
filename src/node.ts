export { type ReadOptions, readDataset } from "./node/read-dataset.ts";
