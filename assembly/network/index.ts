export { narrow, widen } from "./floats";
export { gatherRows } from "./inputs";
export { addMoments, invertBlocks, preconditionLayer } from "./kronecker";
export { backward, forward, loadParameters } from "./layers";
export { networkPass, sumChunks } from "./passes";
export { addToUpdate, beginUpdate, endUpdate } from "./sarah";
