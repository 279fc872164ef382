import { Budget } from "../../budget.ts";
import type { AdversaryKind } from "../../objective/adversary.ts";
import type { Predictor, PredictorPlan } from "../../predictors/predictor.ts";
import type { Random } from "../../random.ts";
import type { Pair } from "../../vector.ts";
import { Penalty, type PenaltyTerms } from "../../wasm/penalty.ts";
import type { RowValues } from "../../wasm/row-values.ts";
import { Workspace } from "../../wasm/threads/workspace.ts";
import { Vectors } from "../../wasm/vectors.ts";
import { correctionBytes } from "./coupling-correction.ts";
import { RobustProblem } from "./problem.ts";

export interface RobustSpec {
  adversary: AdversaryKind<RowValues>;
  penalty: PenaltyTerms;
  /** Whether the solver steps y, rather than asking for the best one. */
  storesY: boolean;
  threads: number;
  maxEpochs: number;
  random: Random;
}

export interface RobustSetup<Made extends Predictor = Predictor> {
  problem: RobustProblem;
  predictor: Made;
  /** x at 0, and y at the centre of its set. */
  start: Pair;
  /** The caller closes it. */
  workspace: Workspace;
}

/** The most vectors that the problem, a solver, its tuner, the driver and the test of convergence take. */
const X_VECTORS = 59;
const Y_VECTORS = 14;

export function openWorkspace(plan: PredictorPlan, spec: RobustSpec): Workspace {
  const vectorBytes = 8 * (X_VECTORS * plan.length + (spec.storesY ? Y_VECTORS : 1) * plan.rows);
  const spareBytes =
    plan.spareBytes +
    vectorBytes +
    (spec.adversary.bytes ? spec.adversary.bytes + correctionBytes(plan.length) : 0);
  return new Workspace({ ...plan, spareBytes }, spec.threads);
}

/** Lays a predictor and an adversary out in Wasm memory, in place of any earlier problem of this plan there. */
export function buildRobust<Made extends Predictor>(
  plan: PredictorPlan<Made>,
  spec: RobustSpec,
  workspace = openWorkspace(plan, spec),
): RobustSetup<Made> {
  try {
    const { arena } = workspace;
    arena.rewind();
    const budget = new Budget(spec.maxEpochs * plan.rows);
    const penalty = new Penalty(arena, spec.penalty, plan.penalizedLength, plan.length);
    const predictor = plan.create(workspace, penalty, budget);
    const adversary = spec.adversary.create(arena, predictor.rows);
    const ascent = spec.storesY ? adversary.createAscent?.() : undefined;
    const newVector = () => arena.floats(plan.length);
    const parts = { predictor, adversary, penalty, budget, vectors: new Vectors(arena), newVector };
    const problem = new RobustProblem(parts, arena, spec.random, ascent);
    const start = problem.newPair();
    ascent?.start(start.y);
    return { problem, predictor, start, workspace };
  } catch (error) {
    workspace.close();
    throw error;
  }
}
