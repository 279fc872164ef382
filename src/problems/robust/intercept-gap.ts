// The quick case of duality-gap.ts: a step d in the intercepts alone, which brings their gradient to 0. The weights are
// then left with a residual r, and the gap is at most dᵀHd + ‖r‖²/2λ. That takes half a pass over the columns.
import { sum } from "../../data/dataset.ts";
import type { LinearPredictor } from "../../predictors/linear/predictor.ts";
import type { Vector } from "../../vector.ts";
import { ConjugateGradient } from "./conjugate-gradient.ts";
import type { RobustProblem } from "./problem.ts";

/** A step this short in every score leaves every probability positive. */
const LONGEST_STEP = 1 / 4;
/** What the solve leaves of the intercepts' gradient may add this share to the root of the gap. */
const LEFT_SHARE = 0.01;
const MAX_PRODUCTS = 30;

/** Returns a function that tells whether the gap at the envelope's point is proven to be within an allowance. */
export function interceptGap(problem: RobustProblem, { data, largest }: LinearPredictor) {
  const { vectors, penalty } = problem.parts;
  const { columns, stride } = data.layout;
  const newVector = () => data.arena.floats(stride);
  const inverseDiagonal = newVector();
  const solve = new ConjugateGradient(
    { vectors, newVector },
    { times: (v, out) => data.interceptHessianTimes(v, out) },
    { apply: (v, out) => vectors.multiply(out, v, inverseDiagonal) },
  );
  const strength = 2 * penalty.scale;

  /** `scratch` is as long as x. */
  return (allowance: number, gradient: Vector, scratch: Vector): boolean => {
    if (!(vectors.dot(gradient, gradient) <= 4 * strength * allowance)) return false;
    const ofIntercepts = gradient.subarray(columns * stride);
    data.values.sensitivities.fill(0);
    data.storeCurvatures();
    data.interceptDiagonal(inverseDiagonal);
    // No weight curves by more than `largest`² times what its intercept does.
    const coupling = 1 + (largest * largest * columns * sum(inverseDiagonal)) / strength;
    inverseDiagonal.set(inverseDiagonal.map((entry) => (entry > 0 ? 1 / entry : 0)));
    if (ofIntercepts.some((entry, k) => entry !== 0 && inverseDiagonal[k] === 0)) return false;
    solve.begin(ofIntercepts);
    while (!(coupling * solve.squaredResidual <= LEFT_SHARE * LEFT_SHARE * allowance)) {
      if (solve.metNegativeCurvature || solve.iterations === MAX_PRODUCTS) return false;
      solve.iterate();
    }
    if (solve.step.some((move) => !(Math.abs(move) <= LONGEST_STEP))) return false;
    data.interceptColumnTimes(solve.step, scratch);
    const decrement = vectors.dot(solve.step, scratch.subarray(columns * stride));
    vectors.addScaled(scratch, scratch, 1, gradient);
    const gap = decrement + vectors.dot(scratch, scratch) / (2 * strength);
    return gap <= (1 - 2 * LEFT_SHARE) * allowance;
  };
}
