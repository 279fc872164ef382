// Finds a policy's values from a stream of transitions (s, reward, s'), none of which is stored.
// The squared Bellman error has an expectation inside its square, so one transition cannot estimate its gradient.
// Its dual form can:
//   min_V max_y  E[ y(s)·(reward + DISCOUNT·V(s') − V(s)) − y(s)²/2 ]
import { minimax } from "sreda";

// A corridor. The policy steps right with chance RIGHT, and either end stops the walk. The right end pays 1.
const STATES = 5;
const RIGHT = 0.7;
const DISCOUNT = 0.9;

const inside = (state) => state >= 0 && state < STATES;

const { x: values, report } = await minimax(
  {
    dimX: STATES,
    dimY: STATES,
    sample(random) {
      const state = Math.floor(random() * STATES);
      const next = state + (random() < RIGHT ? 1 : -1);
      return { state, next, reward: next === STATES ? 1 : 0 };
    },
    addGradient(values, y, { state, next, reward }, gradValues, gradY) {
      const ahead = inside(next) ? DISCOUNT * values[next] : 0;
      gradY[state] += reward + ahead - values[state] - y[state];
      gradValues[state] -= y[state];
      if (inside(next)) gradValues[next] += DISCOUNT * y[state];
    },
  },
  { tolerance: 1e-3 },
);

// The truth, from the chances that the solver never saw.
let truth = new Array(STATES).fill(0);
const worth = (state) => (inside(state) ? DISCOUNT * truth[state] : state === STATES ? 1 : 0);
for (let sweep = 0; sweep < 500; sweep++) {
  truth = truth.map((_, state) => RIGHT * worth(state + 1) + (1 - RIGHT) * worth(state - 1));
}

console.log(
  `${report.status} after ${report.evaluations} evaluations, judged on ${report.samples} transitions`,
);
for (let state = 0; state < STATES; state++) {
  console.log(`state ${state}: estimated ${values[state].toFixed(3)}, true ${truth[state].toFixed(3)}`);
}
