// Full passes. A chunk's work depends on the data alone, so any thread may take it.
import { at, atInt } from "../math/lanes";
import { atFloat, clearFloats, widen } from "./floats";
import { addFirstGradient, addUpperGradient, backward, forward, gatherIfDense } from "./layers";
import { Network, scratchOf } from "./network";

/**
 * Takes one chunk forward if `evaluates`, and then backward if it has `ratios`. That leaves the sum of
 * weight·ratio·∇loss in the chunk's scratch.
 */
export function networkPass(network: Network, chunk: i32, ratios: usize, evaluates: bool): void {
  const scratch = scratchOf(network, chunk);
  const parameters = network.parameters;
  const end = min(network.rowCount, (chunk + 1) * network.chunkRows);
  if (ratios) clearFloats(scratch.gradient, network.length);
  for (let first = chunk * network.chunkRows; first < end; first += network.blockRows) {
    const count = min(network.blockRows, end - first);
    const list = atInt(network.everyRow, first);
    const values = network.stored ? atFloat(network.stored, first * network.rowLength) : scratch.values;
    gatherIfDense(network, scratch, list, count);
    if (evaluates) forward(network, scratch, list, count, parameters, values, at(network.losses, first));
    else if (!network.stored) forward(network, scratch, list, count, parameters, values, scratch.spareLosses);
    if (!ratios) continue;
    backward(
      network,
      count,
      parameters,
      values,
      scratch.deltas,
      1,
      at(network.weights, first),
      at(ratios, first),
    );
    addUpperGradient(network, count, values, scratch.deltas, scratch.gradient);
    addFirstGradient(network, scratch, list, count);
  }
}

/** out = the mean over all rows, with the chunks added in order. */
export function sumChunks(network: Network, chunks: i32, out: usize): void {
  for (let chunk = 0; chunk < chunks; chunk++)
    widen(out, scratchOf(network, chunk).gradient, network.length, 1.0 / network.rowCount, chunk > 0);
}
