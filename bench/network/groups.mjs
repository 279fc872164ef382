// What groups do for a network, on the rows set aside.
import { fitSync } from "../../dist/index.js";
import { printTable } from "../markdown.mjs";
import { SEEDS, split } from "./data.mjs";

const GROUPS = { adult: { groups: "sex" }, fashion14: { groupByClass: true } };

export function groups(names = Object.keys(GROUPS)) {
  const rows = names.map((name) => {
    const { train, test } = split(name);
    const grouping = GROUPS[name];
    const cell = (options) => {
      const runs = SEEDS.map((seed) =>
        fitSync(train, { hidden: [64], seed, ...options }).evaluate(test, grouping),
      );
      const mean = (key) => ((100 * runs.reduce((sum, run) => sum + run[key], 0)) / runs.length).toFixed(1);
      return `${mean("accuracy")} / ${mean("worstGroupAccuracy")}`;
    };
    const robust = [1, 10].map((robustness) => cell({ ...grouping, robustness }));
    return [
      name,
      cell({ robustness: 0 }),
      ...robust,
      cell({ ...grouping, groupWeights: "balanced", robustness: 0 }),
    ];
  });
  printTable([["data", "ordinary", "groups, ρ = 1", "groups, ρ = 10", "balanced groups, ρ = 0"], ...rows]);
}
