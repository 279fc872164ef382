export { scanLibsvm } from "./libsvm";
