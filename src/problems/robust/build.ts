import type { CheckedMatrix } from "../../data/matrix/matrix.ts";
import { SredaError } from "../../errors.ts";
import type { AdversaryKind } from "../../objective/adversary.ts";
import { formedBytes } from "../../predictors/linear/formed-hessian.ts";
import type { Random } from "../../random.ts";
import { Arena } from "../../wasm/arena.ts";
import { type Layout, planLayout } from "../../wasm/linear/layout.ts";
import { type RowLoss, Rows } from "../../wasm/linear/rows.ts";
import { Penalty } from "../../wasm/penalty.ts";
import { Team } from "../../wasm/threads/team.ts";
import { threadsObstacle } from "../../wasm/threads/worker.ts";
import { Threshold } from "../../wasm/threshold.ts";
import { Budget, type Pair, type Vector } from "../problem.ts";
import { LinearProblem } from "./problem.ts";

export interface LinearSpec {
  matrix: CheckedMatrix;
  loss: RowLoss;
  outputs: number;
  /** ±1 for the logistic loss, class indices for softmax. */
  targets: Float64Array;
  /** Positive; only their shares count. */
  weights?: Float64Array;
  adversary: AdversaryKind;
  /** g = Σ scale·w²/(1 + alpha·w²) */
  penalty: { scale: number; alpha: number };
  intercept: boolean;
  /** Whether the solver steps y, rather than asking for the best one. */
  storesY: boolean;
  threads: number;
  maxEpochs: number;
  random: Random;
}

export interface LinearSetup {
  problem: LinearProblem;
  /** x at 0, and y at the centre of its set. */
  start: Pair;
  layout: Layout;
  /** How many threads have worked, and why if that is fewer than were asked for. */
  threadUse(): { threads: number; notes: string[] };
  /** Ends the workers and gives up the memory. No vector may be used afterwards. */
  close(): void;
}

/** Squares of squares must stay finite. */
const MAX_MAGNITUDE = 1e50;
/** What the problem, a solver and the driver may take between them. */
const X_VECTORS = 44;
const Y_VECTORS = 14;

function checkMagnitude(what: string, size: number): void {
  if (size > MAX_MAGNITUDE) {
    throw new SredaError(
      "INVALID_DATA",
      `a ${what} has size ${size}, past the limit of ${MAX_MAGNITUDE}: rescale it`,
    );
  }
}

function openArena(
  layout: Layout,
  { threads, storesY }: LinearSpec,
): { arena: Arena; team: Team; obstacle?: string } {
  const spareBytes =
    8 * (X_VECTORS * layout.length + (storesY ? Y_VECTORS : 1) * layout.rows) + formedBytes(layout);
  const useful = Math.min(threads, layout.chunks);
  let obstacle =
    useful < threads ? `data of this size splits into ${useful} part${useful > 1 ? "s" : ""}` : undefined;
  if (useful > 1) {
    let blocked = threadsObstacle();
    try {
      if (!blocked) {
        const arena = new Arena(layout.bytes, { spareBytes, shared: true });
        return { arena, team: new Team(arena, useful), obstacle };
      }
    } catch (error) {
      if (!(error instanceof SredaError)) throw error;
      blocked = "this host gave no shared WebAssembly memory";
    }
    obstacle = blocked;
  }
  const arena = new Arena(layout.bytes, { spareBytes });
  return { arena, team: new Team(arena), obstacle };
}

/** 1/max(1, the column's root mean square), for each entry of x. */
function findNormScales(rows: Rows): Vector {
  const { curvatures, weights, layout } = rows;
  const scales = rows.arena.floats(layout.length);
  for (let i = 0; i < layout.rows; i++) curvatures[i * layout.stride] = weights[i] / layout.rows;
  rows.diagonal(scales);
  for (let start = 0; start < scales.length; start += layout.stride) {
    scales.fill(1 / Math.sqrt(Math.max(1, scales[start])), start, start + layout.stride);
  }
  return scales;
}

/** Lays the data out in Wasm memory. */
export function buildLinear(spec: LinearSpec): LinearSetup {
  const { matrix, adversary: kind, random } = spec;
  checkMagnitude("feature", matrix.largest);
  if (spec.loss === "squared") for (const target of spec.targets) checkMagnitude("label", Math.abs(target));
  const layout = planLayout(matrix, spec.outputs);
  const { arena, team, obstacle } = openArena(layout, spec);
  const close = () => {
    if (team.close()) arena.release();
  };
  const threadUse = () => {
    const threads = team.working;
    const idle = team.refused ? "the host refused a worker" : "the fit ended before every worker had started";
    const reason = threads < team.size ? idle : (obstacle ?? idle);
    return {
      threads,
      notes: threads < spec.threads ? [`Ran on ${threads} of ${spec.threads} threads: ${reason}.`] : [],
    };
  };
  try {
    if (team.size > 1) team.touch(arena, layout.storage.bytes);
    const threshold = new Threshold(arena, kind.scale, kind.cap);
    const rows = new Rows(arena, { ...spec, layout, response: kind.response, threshold, team });
    const adversary = kind.create(rows);
    const player = spec.storesY ? adversary.player : undefined;
    const problem = new LinearProblem({
      rows,
      adversary,
      player,
      penalty: new Penalty(arena, layout.columns * layout.stride, spec.penalty.scale, spec.penalty.alpha),
      normScales: matrix.largest > 1 ? findNormScales(rows) : undefined,
      budget: new Budget(spec.maxEpochs * layout.rows),
      random,
    });
    const start = problem.newPair();
    player?.start(start.y);
    return { problem, start, layout, threadUse, close };
  } catch (error) {
    close();
    throw error;
  }
}
