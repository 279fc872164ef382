export { addProduct, addScaled, dot, multiply, scale } from "./vectors";
