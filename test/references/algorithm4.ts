// Algorithm 4 (ConcaveMaximizer) of the paper, line by line, on plain arrays.

const plus = (a, scale, b) => a.map((entry, i) => entry + scale * b[i]);

/** The mean of one player's part of `gradient(x, y, sample)`, which returns { x, y }. */
export function meanGradient(gradient, player, x, y, samples) {
  const parts = samples.map((sample) => gradient(x, y, sample)[player]);
  return parts[0].map((_, i) => parts.reduce((sum, part) => sum + part[i], 0) / samples.length);
}

/** Returns every (ỹ_t, ṽ_t, ũ_t) for t = 0 … m + 1. Line 14 picks the one at s_k. */
export function concaveMaximizer({ gradient, project, draw }, { m, S2, lambda }, xk, xNext, yk, uk, vk) {
  const mean = (player, t, samples) => meanGradient(gradient, player, x[t], y[t], samples);
  const [v, u] = [[], []];
  const x = { [-1]: xk, 0: xNext }; // line 1
  const y = { [-1]: yk, 0: yk };
  let samples = Array.from({ length: S2 }, draw); // 2
  v[0] = plus(plus(vk, 1, mean("x", 0, samples)), -1, mean("x", -1, samples)); // 3
  u[0] = plus(plus(uk, 1, mean("y", 0, samples)), -1, mean("y", -1, samples)); // 4
  x[1] = x[0]; // 5
  y[1] = project(plus(y[0], lambda, u[0])); // 6, with the projection that the paper leaves out
  for (let t = 1; t <= m + 1; t++) {
    samples = Array.from({ length: S2 }, draw); // 8
    v[t] = plus(plus(v[t - 1], 1, mean("x", t, samples)), -1, mean("x", t - 1, samples)); // 9
    u[t] = plus(plus(u[t - 1], 1, mean("y", t, samples)), -1, mean("y", t - 1, samples)); // 10
    x[t + 1] = x[t]; // 11
    y[t + 1] = project(plus(y[t], lambda, u[t])); // 12
  }
  return v.map((_, t) => ({ y: y[t], v: v[t], u: u[t] }));
}
