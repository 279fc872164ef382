// Φ under L1 or the elastic net, and its least subgradient, straight from the definitions.
import { dot, total } from "./linear.ts";
import { worstLoss } from "./linear-minimum.ts";

/** `slack` is how far each weight's slope is inside the penalty: a weight with any must be 0 at the minimum. */
export function lassoEnvelope(model, { features, labels, weights: rowWeights, groups }) {
  const { weights, intercepts, objective, classes } = model;
  const { strength, l1Ratio = 1 } = objective.regularizer;
  const [l1, l2] = [strength * l1Ratio, strength * (1 - l1Ratio)];
  const width = features[0].length;
  const masses = labels.map(
    (label, i) => (rowWeights?.[i] ?? 1) * (objective.classWeights?.[classes.indexOf(label)] ?? 1),
  );
  const mass = total(masses);
  const p = masses.map((one) => one / mass);
  const scores = features.map((row) =>
    Array.from(intercepts, (b, k) => b + dot(row, weights.subarray(k * width))),
  );
  const { value, slopes } = worstLoss(scores, labels, p, groups ?? labels.map((_, i) => i), model);
  const along = (k, entry) => total(slopes.map((row, i) => row[k] * entry(i)));
  const smooth = Array.from(
    weights,
    (w, at) => l2 * w + along(Math.floor(at / width), (i) => features[i][at % width]),
  );
  const sizes = features[0].map((_, j) =>
    Math.max(
      1,
      Math.sqrt(
        dot(
          p,
          features.map((row) => row[j] ** 2),
        ),
      ),
    ),
  );
  const least = smooth.map((slope, at) => {
    const entry = weights[at] === 0 ? Math.max(0, Math.abs(slope) - l1) : slope + l1 * Math.sign(weights[at]);
    return entry / sizes[at % width];
  });
  const ofIntercepts = objective.intercept ? Array.from(intercepts, (_, k) => along(k, () => 1)) : [];
  return {
    value: value + total(Array.from(weights, (w) => l1 * Math.abs(w) + (l2 * w * w) / 2)),
    norm: Math.hypot(...least, ...ofIntercepts),
    slack: smooth.map((slope) => 1 - Math.abs(slope) / l1),
  };
}
