import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { expectClose } from "../../support.ts";

/** An example imports the built package by its name, as a user's program would. */
function run(name) {
  const path = fileURLToPath(new URL(`../../../examples/${name}.mjs`, import.meta.url));
  return execFileSync(process.execPath, [path], { encoding: "utf8" });
}

test("adversarial training withstands the attack that breaks ordinary training", () => {
  const output = run("adversarial-training");
  expect(output).toContain("gradient check: passed");
  const underAttack = (name) => Number(output.match(new RegExp(`${name}: converged.*attack ([\\d.]+)%`))[1]);
  expect(underAttack("ordinary")).toBeLessThan(20);
  expect(underAttack("adversarial")).toBeGreaterThan(80);
});

test("a network trained by TensorFlow.js against an adversary serves the rare class", () => {
  const output = run("autodiff");
  const worst = (name) => {
    const [, accuracies] = output.match(new RegExp(`${name}: converged.*accuracy (.*)`));
    return Math.min(...accuracies.split(",").map(Number.parseFloat));
  };
  expect(worst("ordinary")).toBeLessThan(30);
  expect(worst("adversarial")).toBeGreaterThan(60);
});

test("policy evaluation finds the values that dynamic programming does", () => {
  const output = run("policy-evaluation");
  expect(output).toMatch(/^converged/);
  const rows = [...output.matchAll(/estimated ([\d.]+), true ([\d.]+)/g)];
  expect(rows).toHaveLength(5);
  const column = (index) => rows.map((row) => Number(row[index]));
  expectClose(column(1), column(2), 0.02);
});

test("a head over embeddings answers new questions", () => {
  expect(run("embeddings").match(/→ \w+/g)).toEqual(["→ card", "→ refund", "→ login"]);
});

test("the filter has equal ripples: one more peak than it has free taps", () => {
  const output = run("filter-design");
  expect(output).toMatch(/^converged/);
  expect(output).toContain("peaks at 17 frequencies");
});
