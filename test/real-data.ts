import { join } from "node:path";
import { describe } from "vitest";

const folder = process.env.SREDA_DATA;

/** A suite that is reported as skipped unless SREDA_DATA names the folder of real data sets. */
export const describeWithData = describe.skipIf(!folder);
export const dataPath = (name) => join(folder ?? "", name);
