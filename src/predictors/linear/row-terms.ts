// The rows' Hessian as a sum of terms u·uᵀ ⊗ a·aᵀ, where a is a row and u has an entry for each output.
//
// One output has one term a row. For softmax, let p be a row's probabilities, y its label, s its slopes and p̃ the
// probabilities of the wrong classes given that it is wrong. Then
//
//     diag(p) − p·pᵀ = p_y/(1 − p_y)·s·sᵀ + Σ_{k ≠ y} p_k·(e_k − p̃)(e_k − p̃)ᵀ,
//
// and the adversary's sensitivity adds to the first term. Where a row has one serious rival, that term is all.
import type { Rows } from "../../wasm/linear/rows.ts";

/** Writes the u of a row's term for output k. */
export function writeDirection(
  { values, curvatures, layout }: Rows,
  row: number,
  k: number,
  u: Float64Array,
): void {
  const { outputs, stride } = layout;
  if (outputs === 1) {
    u[0] = Math.sqrt(curvatures[row]);
    return;
  }
  const first = row * stride;
  const label = values.targets[row];
  const wrong = -values.slopes[first + label] || 1;
  const weight = (values.weights[row] * values.ratios[row]) / layout.rows;
  const size = Math.sqrt(k === label ? curvatures[first + k] : weight * values.slopes[first + k]);
  for (let c = 0; c < outputs; c++)
    u[c] = size * ((c === k ? 1 : 0) - (c === label ? 0 : values.slopes[first + c] / wrong));
}

/** Writes each term's ‖u‖²‖a‖², roughly, at its place in the rows' slopes. */
export function measureTerms(rows: Rows, sizes: Float64Array): void {
  const { values, curvatures, layout } = rows;
  const { outputs, stride } = layout;
  const lengths = rows.squaredLengths();
  for (let i = 0; i < layout.rows; i++) {
    const label = outputs > 1 ? values.targets[i] : 0;
    const wrong = -values.slopes[i * stride + label] || 1;
    const weight = (values.weights[i] * values.ratios[i]) / layout.rows;
    for (let k = 0, at = i * stride; k < outputs; k++, at++) {
      const chance = values.slopes[at];
      const rest = 1 - chance / wrong;
      sizes[at] = (lengths[i] + 1) * (k === label ? curvatures[at] : weight * chance * rest * rest);
    }
  }
}
