import type { Arena } from "./arena.ts";

interface Exports {
  dot(a: number, b: number, length: number): number;
  addScaled(out: number, a: number, scale: number, b: number, length: number): void;
  scale(v: number, factor: number, length: number): void;
  multiply(out: number, a: number, b: number, length: number): void;
  addProduct(out: number, a: number, b: number, length: number): void;
  cholesky(triangle: number, order: number, diagonal: number, scratch: number): void;
  choleskySolve(factor: number, order: number, v: number): void;
}

/** Vector steps on views of one arena. The first argument sets the length. */
export class Vectors {
  private readonly wasm: Exports;
  private readonly scratch: Float64Array;

  constructor(arena: Arena) {
    this.wasm = arena.exports as Exports;
    this.scratch = arena.floats(4);
  }

  dot(a: Float64Array, b: Float64Array): number {
    return this.wasm.dot(a.byteOffset, b.byteOffset, a.length);
  }

  addScaled(out: Float64Array, a: Float64Array, scale: number, b: Float64Array): void {
    this.wasm.addScaled(out.byteOffset, a.byteOffset, scale, b.byteOffset, out.length);
  }

  scale(v: Float64Array, factor: number): void {
    this.wasm.scale(v.byteOffset, factor, v.length);
  }

  multiply(out: Float64Array, a: Float64Array, b: Float64Array): void {
    this.wasm.multiply(out.byteOffset, a.byteOffset, b.byteOffset, out.length);
  }

  addProduct(out: Float64Array, a: Float64Array, b: Float64Array): void {
    this.wasm.addProduct(out.byteOffset, a.byteOffset, b.byteOffset, out.length);
  }

  /** Factors a packed lower triangle plus a diagonal, in place. */
  cholesky(triangle: Float64Array, diagonal: Float64Array): void {
    this.wasm.cholesky(triangle.byteOffset, diagonal.length, diagonal.byteOffset, this.scratch.byteOffset);
  }

  choleskySolve(factor: Float64Array, v: Float64Array): void {
    this.wasm.choleskySolve(factor.byteOffset, v.length, v.byteOffset);
  }
}
