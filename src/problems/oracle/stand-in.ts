import { copyPair, type Pair, type Vector } from "../../vector.ts";
import { kernelsFor } from "../../wasm/long-vectors.ts";

/**
 * A user's function never gets a view of WebAssembly memory: its `buffer` would be all of that memory, and to post it
 * to a worker would copy the whole. This stands an ordinary array in for such a view, and any other vector for itself.
 */
export class StandIn {
  private array = new Float64Array(0);

  for(vector: Vector): Vector {
    if (!kernelsFor(vector)) return vector;
    if (this.array.length !== vector.length) this.array = new Float64Array(vector.length);
    return this.array;
  }
}

export class PairStandIn {
  private readonly x = new StandIn();
  private readonly y = new StandIn();

  for(pair: Pair): Pair {
    return { x: this.x.for(pair.x), y: this.y.for(pair.y) };
  }

  copyOf(pair: Pair): Pair {
    const copy = this.for(pair);
    copyPair(pair, copy);
    return copy;
  }
}
