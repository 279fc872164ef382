// The 25 unconstrained minimax problems of Lukšan and Vlček, technical report V-798 (2000). Formulas, data and starts
// are those of the authors' routines TIUD06 and TAFU06, and the optima those that PyOPUS lists for them.
import { filled, grid, numbers, penalized, polynomial, range, sum } from "./support.mjs";

const { abs, atan, cos, exp, hypot, min, PI, sin, sqrt } = Math;

const fit = (x0, optimum, points, error) => ({
  x0,
  optimum,
  absolute: true,
  functions: (x) => points.map((t, i) => error(x, t, i)),
});

function rosenSuzuki([a, b, c, d]) {
  return penalized(a * a + b * b + 2 * c * c + d * d - 5 * a - 5 * b - 21 * c + 7 * d, 10, [
    a * a + b * b + c * c + d * d + a - b + c - d - 8,
    a * a + 2 * b * b + c * c + 2 * d * d - a - d - 10,
    a * a + b * b + c * c + 2 * a - b - d - 5,
  ]);
}

/** The reflection of three sections of line, each a length and an impedance, into a load of 10. */
function reflection(x, frequency) {
  let [voltage, current] = [
    [10, 0],
    [1, 0],
  ];
  for (const k of [4, 2, 0]) {
    const angle = (PI / 2) * frequency * x[k];
    const mix = ([re, im], factor, other) => [
      cos(angle) * re - factor * sin(angle) * other[1],
      cos(angle) * im + factor * sin(angle) * other[0],
    ];
    [voltage, current] = [mix(voltage, x[k + 1], current), mix(current, 1 / x[k + 1], voltage)];
  }
  const size = (sign) => hypot(voltage[0] + sign * current[0], voltage[1] + sign * current[1]);
  return size(-1) / size(1);
}

/** Wong's second problem, or with 20 entries his third. The constraints are split by whether they are linear. */
export function wong(x) {
  const [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t] = x;
  const squares = (...terms) => sum(terms.map(([weight, entry]) => weight * entry * entry));
  const shared =
    a * a +
    b * b +
    a * b -
    14 * a -
    16 * b +
    squares([1, c - 10], [4, d - 5], [1, e - 3], [2, f - 1], [5, g], [7, h - 11], [2, i - 10], [1, j - 7]);
  const curved = [
    3 * (a - 2) ** 2 + 4 * (b - 3) ** 2 + 2 * c * c - 7 * d - 120,
    5 * a * a + 8 * b + (c - 6) ** 2 - 2 * d - 40,
    (a - 8) ** 2 / 2 + 2 * (b - 4) ** 2 + 3 * e * e - f - 30,
    a * a + 2 * (b - 2) ** 2 - 2 * a * b + 14 * e - 6 * f,
    6 * b - 3 * a + 12 * (i - 8) ** 2 - 7 * j,
  ];
  const linear = [
    4 * a + 5 * b - 3 * g + 9 * h - 105,
    10 * a - 8 * b - 17 * g + 2 * h,
    2 * b - 8 * a + 5 * i - 2 * j - 12,
  ];
  if (x.length === 10) return { objective: shared + 45, curved, linear };
  const more =
    squares([1, k - 9], [10, l - 1], [5, m - 7], [4, n - 14], [27, o - 1]) +
    squares([1, p * p], [1, q - 2], [13, r - 2], [1, s - 3], [1, t]);
  curved.push(
    a * a + 15 * k - 8 * l - 28,
    4 * a + 9 * b + 5 * m * m - 9 * n - 87,
    3 * a + 4 * b + 3 * (m - 6) ** 2 - 14 * n - 10,
    14 * a * a + 35 * o - 79 * p - 92,
    15 * b * b + 11 * o - 61 * p - 54,
    5 * a * a + 2 * b + 9 * q ** 4 - r - 68,
    a * a - b + 19 * s - 20 * t + 19,
    7 * a * a + 5 * b * b + s * s - 30 * t,
  );
  return { objective: shared + more + 95, curved, linear: [...linear, a + b + 4 * k - 21 * l] };
}

function penalizedWong(x) {
  const { objective, curved, linear } = wong(x);
  return penalized(objective, 10, [...curved, ...linear]);
}

export const WONG_START = numbers("2 3 5 5 1 2 7 3 6 10 2 2 6 15 1 2 1 2 1 3");
const BARD = numbers(".14 .18 .22 .25 .29 .32 .35 .39 .37 .58 .73 .96 1.34 2.1 4.39");
const KOWALIK = numbers(".1957 .1947 .1735 .16 .0844 .0627 .0456 .0342 .0323 .0235 .0246");
const OSBORNE =
  numbers(`1.366 1.191 1.112 1.013 .991 .885 .831 .847 .786 .725 .746 .679 .608 .655 .616 .606 .602
  .626 .651 .724 .649 .649 .694 .644 .624 .661 .612 .558 .553 .495 .5 .423 .395 .375 .372 .391 .396 .405 .428 .429
  .523 .562 .607 .653 .672 .708 .633 .668 .645 .632 .591 .559 .597 .625 .739 .71 .729 .72 .636 .581 .428 .292 .162
  .098 .054`);
const GAMMA_POINTS =
  numbers(`1 1.01 1.02 1.03 1.05 1.075 1.1 1.125 1.15 1.2 1.25 1.3 1.35 1.4 1.5 1.6 1.7 1.8 1.9 2
  2.1 2.2 2.3 2.5 2.75 3 3.25 3.5 4 4.5 5 5.5 6 6.5 7 7.5 8 8.5 9 10 11 12 13 15 17.5 20 22.5 25 30 35 40 50 60 70 80
  100 150 200 300 500 1e5`);
const GAMMA =
  numbers(`.97386702052733793 .97390711665677072 .97394794566286525 .97398947529386627 .97407451325974368
  .97418422166965893 .97429732692565188 .97441344289222034 .97453221704823108 .97477647977277153 .97502785781178233
  .97528446418205610 .97554472005909873 .97580730389916440 .97633521198091786 .97686134356195586 .97738094095418268
  .97789073928751194 .97838854811088141 .97887295363155440 .97934310478576951 .97979855827226763 .98023916551033863
  .98107624468416046 .98204290774765289 .98292719363632656 .98373656564197279 .98447846610682329 .98578713114264981
  .98690124654380846 .98785879054855173 .98868928566806727 .98941568049711884 .99005592865089067 .99062420259214812
  .99113180018738488 .99158781685339306 .99199964493176098 .99237334707422899 .99302559755582946 .99357562712206730
  .99404560031581354 .99445173790980305 .99511816085114882 .99575584307408838 .99624640327264397 .99663543022201287
  .99695146031888813 .99743367936799002 .99778424120023199 .99805056960591224 .99842841443786597 .99868358857261655
  .99886748198687249 .99900629944600343 .99920194660435455 .99946519560889342 .99959785208794892 .99973120214935885
  .99983838442420396 .999999189398046846`);
const FILTER_POINTS = [
  ...grid(0, 0.05, 6),
  ...grid(0.07, 0.46, 14),
  0.5,
  ...grid(0.54, 0.93, 14),
  ...grid(0.95, 1, 6),
];

export const unconstrained = {
  CB2: {
    x0: [2, 2],
    optimum: 1.9522245,
    functions: ([a, b]) => [a * a + b ** 4, (2 - a) ** 2 + (2 - b) ** 2, 2 * exp(b - a)],
  },
  WF: {
    x0: [3, 1],
    optimum: 0,
    functions([a, b]) {
      const ratio = (10 * a) / (a + 0.1);
      return [a + ratio, ratio - a, a - ratio].map((term) => term / 2 + b * b);
    },
  },
  SPIRAL: {
    x0: [1.41831, -4.79462],
    optimum: 0,
    functions([a, b]) {
      const r = sqrt(a * a + b * b);
      return [a - r * cos(r), b - r * sin(r)].map((gap) => gap * gap + 0.005 * r * r);
    },
  },
  EVD52: {
    x0: [1, 1, 1],
    optimum: 3.5997193,
    functions: ([a, b, c]) => [
      a * a + b * b + c * c - 1,
      a * a + b * b + (c - 2) ** 2,
      a + b + c - 1,
      a + b - c + 1,
      2 * a ** 3 + 6 * b * b + 2 * (5 * c - a + 1) ** 2,
      a * a - 9 * c,
    ],
  },
  "Rosen–Suzuki": { x0: [0, 0, 0, 0], optimum: -44, functions: rosenSuzuki },
  "Polak 6": {
    x0: [0, 0, 0, 0],
    optimum: -44,
    functions([a, b, c, d]) {
      const first = a - (d + 1) ** 4;
      return rosenSuzuki([first, b - first ** 4, c, d]);
    },
  },
  PBC3: fit([1, 1, 1], 4.2021427e-3, grid(0, 10, 21), ([a, b, c], t) => {
    const target =
      0.15 * exp(-t) + exp(-5 * t) / 52 - (exp(-2 * t) * (3 * sin(2 * t) + 11 * cos(2 * t))) / 65;
    return (c / b) * exp(-a * t) * sin(b * t) - target;
  }),
  Bard: fit(
    [1, 1, 1],
    5.0816327e-2,
    grid(1, 15, 15),
    ([a, b, c], t, i) => BARD[i] - a - t / ((16 - t) * b + min(t, 16 - t) * c),
  ),
  "Kowalik–Osborne": fit(
    [0.25, 0.39, 0.415, 0.39],
    8.0843684e-3,
    numbers("4 2 1 .5 .25 .167 .125 .1 .0833 .0714 .0625"),
    ([a, b, c, d], t, i) => KOWALIK[i] - (a * t * (t + b)) / ((t + c) * t + d),
  ),
  "Davidon 2": fit(
    [25, 5, -5, -1],
    115.70644,
    grid(0.2, 4, 20),
    ([a, b, c, d], t) => (a + b * t - exp(t)) ** 2 + (c + d * sin(t) - cos(t)) ** 2,
  ),
  OET5: fit(
    [1, 1, 1, 1],
    2.6359735e-3,
    grid(0.25, 1, 21),
    ([a, b, c, d], t) => d - polynomial([c, b, a], t) ** 2 - sqrt(t),
  ),
  OET6: fit(
    [1, 1, -3, -1],
    2.0160753e-3,
    grid(-0.5, 0.5, 21),
    ([a, b, c, d], t) => a * exp(c * t) + b * exp(d * t) - 1 / (1 + t),
  ),
  GAMMA: fit(
    [1, 1, 10, 1],
    1.2041887e-7,
    GAMMA_POINTS,
    ([a, b, c, d], t, i) => a * abs((t + b + 1 / (c * t + d)) / ((t + 1) * GAMMA[i])) ** (t + 0.5) - 1,
  ),
  EXP: fit(
    [0.5, 0, 0, 0, 0],
    1.2237125e-4,
    grid(-1, 1, 21),
    ([a, b, ...c], t) => (a + b * t) / polynomial([1, ...c], t) - exp(t),
  ),
  PBC1: fit([0, -1, 10, 1, 10], 2.2340496e-2, grid(-1, 1, 30), ([a, b, c, d, e], t) => {
    const target = (sqrt((8 * t - 1) ** 2 + 1) * atan(8 * t)) / (8 * t);
    return polynomial([a, b, c], t) / polynomial([1, d, e], t) - target;
  }),
  EVD61: fit([2, 2, 7, 0, -2, 1], 3.4904926e-2, grid(0, 5, 51), ([a, b, c, d, e, f], t) => {
    const decay = exp(-t) / 2 - exp(-2 * t) + exp(-3 * t) / 2;
    const target = decay + 1.5 * exp(-1.5 * t) * sin(7 * t) + exp(-2.5 * t) * sin(5 * t);
    return a * exp(-b * t) * cos(c * t + d) + e * exp(-f * t) - target;
  }),
  Transformer: {
    x0: [0.8, 1.5, 1.2, 3, 0.8, 6],
    optimum: 0.19729063,
    functions: (x) => [0.5, 0.6, 0.7, 0.77, 0.9, 1, 1.1, 1.23, 1.3, 1.4, 1.5].map((t) => reflection(x, t)),
  },
  Filter: fit([0, 1, 0, -0.15, 0, -0.68, 0, -0.72, 0.37], 6.1852848e-3, FILTER_POINTS, (x, t) => {
    const gain = (k) => hypot(x[k] + (1 + x[k + 1]) * cos(PI * t), (1 - x[k + 1]) * sin(PI * t));
    return (x[8] * gain(0) * gain(4)) / (gain(2) * gain(6)) - abs(1 - 2 * t);
  }),
  "Wong 1": {
    x0: [1, 2, 0, 4, 0, 1, 1],
    optimum: 680.63006,
    functions([a, b, c, d, e, f, g]) {
      const head = (a - 10) ** 2 + 5 * (b - 12) ** 2 + c ** 4 + 3 * (d - 11) ** 2;
      return penalized(head + 10 * e ** 6 + 7 * f * f + g ** 4 - 4 * f * g - 10 * f - 8 * g, 10, [
        2 * a * a + 3 * b ** 4 + c + 4 * d * d + 5 * e - 127,
        7 * a + 3 * b + 10 * c * c + d - e - 282,
        23 * a + b * b + 6 * f * f - 8 * g - 196,
        4 * a * a + b * b - 3 * a * b + 2 * c * c + 5 * f - 11 * g,
      ]);
    },
  },
  "Wong 2": { x0: WONG_START.slice(0, 10), optimum: 24.306209, functions: penalizedWong },
  "Wong 3": { x0: WONG_START, optimum: 133.72828, functions: penalizedWong },
  "Polak 2": {
    x0: [100, ...filled(9, 0.1)],
    optimum: 54.59815,
    functions: ([a, b, c, d, ...rest]) =>
      [2, -2].map((shift) => exp(sum([1e-4 * a, b + shift, c, 2 * d, ...rest].map((term) => term * term)))),
  },
  "Polak 3": {
    x0: filled(11, 1),
    optimum: 261.08258,
    functions: (x) =>
      range(10).map((i) => sum(range(11).map((j) => (i + j + 1) * exp((x[j] - sin(i + 2 * j)) ** 2)))),
  },
  Watson: fit(filled(20, 0), 1.4743027e-8, range(31), (x, i) => {
    if (i < 2) return i === 0 ? x[0] : x[1] - x[0] ** 2 - 1;
    const t = (i - 1) / 29;
    const derivative = Array.from(x, (entry, j) => j * entry).slice(1);
    return polynomial(derivative, t) - polynomial(x, t) ** 2 - 1;
  }),
  "Osborne 2": fit(
    numbers("1.3 .65 .65 .7 .6 3 5 7 2 4.5 5.5"),
    4.8027401e-2,
    grid(0, 6.4, 65),
    (x, t, i) => {
      const bumps = [1, 2, 3].map((k) => x[k] * exp(-x[k + 4] * (t - x[k + 7]) ** 2));
      return OSBORNE[i] - x[0] * exp(-x[4] * t) - sum(bumps);
    },
  ),
};
