// The methods of `fit`.
import { Newton } from "../methods/newton.ts";
import { planProximalNewton } from "../methods/proximal-newton.ts";
import { type FirstOrderMethod, firstOrderMethods } from "../paper/methods.ts";
import { auto } from "./fit-auto.ts";
import { planFirstOrder, type SmoothMethod } from "./fit-method.ts";

const newton: SmoothMethod = {
  takesSchedule: false,
  treatsY: "eliminated",
  plan(problem, point, { tolerance }) {
    if (problem.offerProximalModel) return planProximalNewton(problem, problem.offerProximalModel(), point);
    return { problem, point, solver: new Newton(problem, point, tolerance), solverMeasures: true };
  },
};

const ownMethods = { auto, newton };

export type SmoothMethodName = keyof typeof ownMethods | FirstOrderMethod;

export function smoothMethodNames(): SmoothMethodName[] {
  return Object.keys({ ...ownMethods, ...firstOrderMethods }) as SmoothMethodName[];
}

export function smoothMethod(name: SmoothMethodName): SmoothMethod {
  if (name in ownMethods) return ownMethods[name as keyof typeof ownMethods];
  const solver = firstOrderMethods[name as FirstOrderMethod];
  return {
    takesSchedule: true,
    treatsY: solver.traits.takesExactMaximizer ? "either" : "stepped",
    plan: (problem, point, choices) => planFirstOrder(solver, problem, point, choices),
  };
}
