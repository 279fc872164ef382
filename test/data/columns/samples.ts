import { createRandom } from "../../../src/random.ts";

/** Generated unit vectors with a large common mean, as a sentence encoder gives. Lower classes have more rows. */
export function embeddings({ rows, length, classes, separation = 1, seed = 1 }) {
  const random = createRandom(seed);
  const draw = () => Array.from({ length }, () => random() - 0.5);
  const common = draw();
  const centres = Array.from({ length: classes }, draw);
  const labels = Array.from({ length: rows }, (_, i) =>
    i < classes ? i : Math.floor(classes * random() ** 2),
  );
  const vectors = labels.map((label) => {
    const row = draw().map((noise, j) => 3 * common[j] + separation * centres[label][j] + noise);
    const size = Math.hypot(...row);
    return Float32Array.from(row, (entry) => entry / size);
  });
  return { vectors, labels };
}

/** Generated records whose label is the sign of x, but for a little noise. */
export function signs(rows, seed = 1) {
  const random = createRandom(seed);
  const bell = () => random() + random() + random() - 1.5;
  return Array.from({ length: rows }, () => {
    const x = Math.round(10_000 * bell()) / 100;
    return { x, noise: bell(), y: x + 8 * bell() > 0 ? "hi" : "lo" };
  });
}
