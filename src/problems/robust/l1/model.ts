// Φ near x, as a quadratic plus the L1 penalty, on a working set of weights. It is kept in the rows' scores, so a
// sweep reads only the columns of the weights in that set.
//
// A step moves a row's scores by z. With its slopes s and probabilities p, the quadratic's derivative in score k is
//
//     weight·(ratio·p_k·(z_k − p·z) + s_k·pull),
//
// where the pull is the change that every row's s·z makes in this row's ratio. With one output, l″ stands for p_k
// and p·z is dropped. The pulls are exact as a sweep begins, and within it follow a bound that has no coupling.
import type { LinearPredictor } from "../../../predictors/linear/predictor.ts";
import type { Random } from "../../../random.ts";
import { createDescent, type Step } from "../../../wasm/linear/descent.ts";
import { PAUSE } from "../../problem.ts";
import type { ProximalModel } from "../../smooth.ts";
import type { RobustProblem } from "../problem.ts";
import { chooseWorkingSet } from "./working-set.ts";

/** Keeps one solve to an eighth of the default budget. */
const MAX_SWEEPS = 250;

export function l1Model(
  { parts, envelope: { x } }: RobustProblem,
  { data, rows: values }: LinearPredictor,
  random: Random,
): ProximalModel {
  const { vectors, penalty, adversary, budget } = parts;
  const { layout } = data;
  const { rows, outputs, stride, length } = layout;
  const descent = createDescent(data);
  const { indptr, pulls, bounds, residuals, list, linear, diagonal } = descent;
  let [step, last] = [descent.newStep(), descent.newStep()];

  return {
    *solve(gradient, forcingTerm, out) {
      const { coefficient, dual, general } = adversary.differentiate();
      if (general) general.bound(bounds);
      else if (dual) bounds.fill(coefficient);
      else bounds.set(values.sensitivities);

      const lists = chooseWorkingSet(layout, x, gradient, penalty.l1, random);
      const places = lists.flat();
      const l1At = (c: number) => (places[c] < length - stride ? penalty.l1 : 0);
      const l2At = (c: number) => (places[c] < length - stride ? 2 * penalty.scale : 0);
      const count = places.length;
      const used = ({ all }: Step) => all.subarray(0, all.length - length + count);
      let entries = 0;
      used(step).fill(0);
      places.forEach((at, c) => {
        const column = Math.floor(at / stride);
        entries += column < layout.columns ? indptr[column + 1] - indptr[column] : rows;
        list[c] = column;
        step.weights[c] = x[at];
        linear[c] = gradient[at] - l2At(c) * x[at];
        diagonal[c] = 0;
      });
      last.all.set(used(step));
      descent.slopes.forEach((slopes, k) => {
        // A dual variable pulls along the targets.
        for (let i = 0; i < rows; i++) slopes[i] = dual ? values.targets[i] : values.slopes[i * stride + k];
      });

      function findPulls({ along }: Step): void {
        if (general) {
          general.derivatives.set(along);
          general.apply();
          pulls.set(general.derivatives);
          return;
        }
        vectors.multiply(pulls, bounds, along);
        const mean = vectors.dot(values.weights, pulls) / rows;
        if (dual) pulls.fill(mean);
        else vectors.addScaled(pulls, pulls, coefficient * mean, bounds);
      }

      /** The multiple of `way` that takes `step` to the model's least value. The slope jumps where a weight crosses 0. */
      function searchAlong(way: Step): number {
        let slope = 0;
        let curvature = 0;
        findPulls(way);
        for (let k = 0; k < outputs; k++) {
          descent.findResiduals(way, k);
          slope += vectors.dot(residuals, step.scores[k]);
          curvature += vectors.dot(residuals, way.scores[k]);
        }
        const crossings: number[] = [];
        const distance = (c: number) => -step.weights[c] / way.weights[c];
        for (let c = 0; c < count; c++) {
          const [weight, rate] = [step.weights[c], way.weights[c]];
          slope += (linear[c] + l2At(c) * weight + l1At(c) * Math.sign(weight || rate)) * rate;
          curvature += l2At(c) * rate * rate;
          if (weight * rate < 0) crossings.push(c);
        }
        let reached = 0;
        const isDownhillAt = (c: number) => slope + curvature * distance(c) < 0;
        for (const c of crossings.filter(isDownhillAt).sort((a, b) => distance(a) - distance(b))) {
          if (!isDownhillAt(c)) break;
          reached = distance(c);
          slope += 2 * l1At(c) * Math.abs(way.weights[c]);
        }
        return curvature > 0 ? Math.max(reached, -slope / curvature) : reached;
      }

      let firstMoved = 0;
      for (let sweeps = 1; ; sweeps++) {
        budget.charge(Math.ceil((rows * entries) / outputs / (layout.storage.entries + rows)));
        findPulls(step);
        let moved = 0;
        for (let k = 0, first = 0; k < outputs; first += lists[k++].length) {
          descent.findResiduals(step, k);
          moved += descent.sweep(step, k, first, first + lists[k].length - 1, penalty.l1, 2 * penalty.scale);
        }
        firstMoved ||= moved;
        if (!(moved > forcingTerm * forcingTerm * firstMoved) || sweeps === MAX_SWEEPS) break;
        yield PAUSE;
        // Sweeps creep along a valley, as collinear columns make. The way from one's end to the next's leads down it.
        vectors.addScaled(used(last), step.all, -1, last.all);
        vectors.addScaled(used(last), step.all, searchAlong(last), last.all);
        [step, last] = [last, step];
      }

      let slope = 0;
      out.fill(0);
      for (let c = 0; c < count; c++) {
        const at = places[c];
        out[at] = step.weights[c] - x[at];
        slope += gradient[at] * out[at] + l1At(c) * (Math.abs(step.weights[c]) - Math.abs(x[at]));
      }
      return slope;
    },
  };
}
