export { addTiles } from "./tiles";
export { addProduct, addScaled, dot, multiply, scale } from "./vectors";
