// The methods that `minimax` is compared with. Each is a generator that yields { x, y, evaluations } as it steps.
import { add, dot, fullGradient, generator, mappingNorm, norm, projected } from "./support.mjs";

export function startOf({ problem, x0, y0 }) {
  const { dimX, dimY, projectX, project } = problem;
  return [
    projected(projectX, x0 ?? new Float64Array(dimX)),
    projected(project, y0 ?? new Float64Array(dimY)),
  ];
}

/** The mean gradient over a batch of draws, or over a whole finite sum when `batch` is its size. */
function sampler(problem, batch, seed) {
  const random = generator(seed);
  const [gradX, gradY] = [new Float64Array(problem.dimX), new Float64Array(problem.dimY)];
  const index = (t) => (batch === problem.size ? t : Math.floor(random() * problem.size));
  return (x, y) => {
    gradX.fill(0);
    gradY.fill(0);
    for (let t = 0; t < batch; t++)
      problem.addGradient(x, y, problem.sample?.(random) ?? index(t), gradX, gradY);
    for (let j = 0; j < x.length; j++) gradX[j] /= batch;
    for (let j = 0; j < y.length; j++) gradY[j] /= batch;
    return [gradX, gradY];
  };
}

/** Kingma and Ba (2015), for both players at once, with their default decay rates. */
export function* adam(task, { stepX, stepY, batch }, seed) {
  const { problem } = task;
  const [x, y] = startOf(task);
  const gradient = sampler(problem, batch, seed);
  const player = (point, step, project) => {
    const [mean, square] = [point.map(() => 0), point.map(() => 0)];
    return (g, t) => {
      const [early, late] = [1 - 0.9 ** t, 1 - 0.999 ** t];
      for (let j = 0; j < g.length; j++) {
        mean[j] += 0.1 * (g[j] - mean[j]);
        square[j] += 0.001 * (g[j] * g[j] - square[j]);
        point[j] += (step * mean[j]) / early / (Math.sqrt(square[j] / late) + 1e-8);
      }
      project?.(point);
    };
  };
  const [moveX, moveY] = [player(x, -stepX, problem.projectX), player(y, stepY, problem.project)];
  for (let t = 1; ; t++) {
    const [gradX, gradY] = gradient(x, y);
    moveX(gradX, t);
    moveY(gradY, t);
    yield { x, y, evaluations: t * batch };
  }
}

/** Li, Yang and He (2023), with α = 0.6 and β = 0.4. A free player has a step for each entry. */
export function* tiada(task, { stepX, stepY, batch }, seed) {
  const { problem } = task;
  const [x, y] = startOf(task);
  const gradient = sampler(problem, batch, seed);
  const [squaresX, squaresY] = [x.map(() => 1e-12), y.map(() => 1e-12)];
  const move = (point, g, squares, total, step, power, project) => {
    if (project) add(point, step / total ** power, g);
    for (let j = 0; !project && j < g.length; j++) {
      squares[j] += g[j] * g[j];
      point[j] += (step * g[j]) / squares[j] ** power;
    }
    project?.(point);
  };
  for (let t = 1, totalX = 1e-12, totalY = 1e-12; ; t++) {
    const [gradX, gradY] = gradient(x, y);
    totalX += dot(gradX, gradX);
    totalY += dot(gradY, gradY);
    move(x, gradX, squaresX, totalX, -stepX * Math.min(1, totalX / totalY) ** 0.6, 0.6, problem.projectX);
    move(y, gradY, squaresY, totalY, stepY, 0.4, problem.project);
    yield { x, y, evaluations: t * batch };
  }
}

/** Stochastic gradient descent-ascent, with constant steps. */
export function* sgda(task, { stepX, stepY, batch }, seed) {
  const { problem } = task;
  const [x, y] = startOf(task);
  const gradient = sampler(problem, batch, seed);
  for (let t = 1; ; t++) {
    const [gradX, gradY] = gradient(x, y);
    add(x, -stepX, gradX);
    add(y, stepY, gradY);
    problem.projectX?.(x);
    problem.project?.(y);
    yield { x, y, evaluations: t * batch };
  }
}

/** Korpelevich (1976), with constant steps. */
export function* extragradient(task, { stepX, stepY, batch }, seed) {
  const { problem } = task;
  let [x, y] = startOf(task);
  const gradient = sampler(problem, batch, seed);
  const stepped = ([gradX, gradY]) => [
    moved(x, -stepX, gradX, problem.projectX),
    moved(y, stepY, gradY, problem.project),
  ];
  for (let t = 1; ; t++) {
    [x, y] = stepped(gradient(...stepped(gradient(x, y))));
    yield { x, y, evaluations: 2 * t * batch };
  }
}

function moved(point, step, direction, project) {
  const next = point.slice();
  add(next, step, direction);
  project?.(next);
  return next;
}

/**
 * Minimises by gradients alone: L-BFGS with ten pairs, or on a set the spectral projected gradient method. The
 * line search reads the slope. It yields each point with its gradient, and `state` keeps its memory for the next call.
 */
function* minimize(gradientAt, start, project, state) {
  let [point, gradient] = [start, gradientAt(start)];
  const { pairs } = state;
  for (;;) {
    yield [point, gradient];
    state.scale ??= 1 / Math.max(1, norm(gradient));
    let direction = gradient.map((entry) => -entry);
    const shares = pairs.map(({ s, change, curvature }) => {
      const share = dot(s, direction) / curvature;
      add(direction, -share, change);
      return share;
    });
    direction = direction.map((entry) => entry * state.scale);
    for (let i = pairs.length - 1; i >= 0; i--) {
      add(direction, shares[i] - dot(pairs[i].change, direction) / pairs[i].curvature, pairs[i].s);
    }
    if (project) direction = moved(moved(point, 1, direction, project), -1, point);
    const slope = dot(gradient, direction);
    if (!(slope < 0)) return;
    let [length, low, high, next, found] = [1, 0, Infinity];
    for (let trial = 0; trial < 30; trial++) {
      next = moved(point, length, direction);
      found = gradientAt(next);
      const ratio = dot(found, direction) / slope;
      if (!(ratio > -0.9)) high = length;
      else if (ratio > 0.9 && !project) low = length;
      else break;
      const secant = low === 0 ? length * Math.max(0.1, 1 / (1 - ratio) || 0) : (low + high) / 2;
      length = high === Infinity ? 4 * length : secant;
    }
    const [s, change] = [moved(next, -1, point), moved(found, -1, gradient)];
    const curvature = dot(s, change);
    if (curvature > 0) state.scale = project ? dot(s, s) / curvature : curvature / dot(change, change);
    else state.scale *= 4;
    if (curvature > 0 && !project && pairs.unshift({ s, change, curvature }) > 10) pairs.pop();
    [point, gradient] = [next, found];
  }
}

/**
 * That method on Φ. Each gradient of Φ takes a warm-started solve for y, whose evaluations count. The solve ends
 * when y's gradient is below the share `accuracy` of x's.
 */
export function* lbfgs(task, accuracy) {
  const { problem } = task;
  let [x0, y] = startOf(task);
  let evaluations = 0;
  const inner = { pairs: [] };
  function gradientOfPhi(x) {
    let [gradX, first] = [];
    const descent = (trial) => {
      evaluations += problem.size;
      const both = fullGradient(problem, x, trial);
      gradX = both[0];
      return both[1].map((entry) => -entry);
    };
    const limit = evaluations + 200 * problem.size;
    for (const [point, gradient] of minimize(descent, y, problem.project, inner)) {
      y = point;
      const residual = mappingNorm(problem.project, y, gradient, -1);
      first ??= residual;
      const enough = Math.min(first / 2, accuracy * norm(gradX));
      if (!(residual > Math.max(enough, 1e-13)) || evaluations > limit) break;
    }
    return gradX;
  }
  for (const [x] of minimize(gradientOfPhi, x0, problem.projectX, { pairs: [] })) yield { x, y, evaluations };
}
