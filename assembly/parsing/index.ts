export { resolveCsvColumn, scanCsv } from "./csv";
export { scanLibsvm } from "./libsvm";
