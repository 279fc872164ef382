// Splines against LightGBM and scikit-learn, a column of vectors against the plain matrix, and one record against a batch.
// npm run build && SREDA_DATA=folder node bench/columns.mjs [splines] [vectors] [records]
import { records } from "./columns/records.mjs";
import { splines } from "./columns/splines.mjs";
import { vectors } from "./columns/vectors.mjs";
import { printSections } from "./sections.mjs";

printSections({ splines, vectors, records });
