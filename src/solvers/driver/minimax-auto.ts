// The default method of `minimax`: which solver opens, which finishes, and what follows when one fails.
import { ALL } from "../../problems/problem.ts";
import { Extragradient } from "../methods/extragradient.ts";
import { lbfgs } from "../methods/lbfgs.ts";
import { proximalPoint } from "../methods/proximal-point.ts";
import { PreconditionedSreda } from "../methods/quasi-newton-sreda.ts";
import type { EnvelopeDescent, StopReason } from "../parts/envelope-descent.ts";
import { Slowdown } from "../parts/slowdown.ts";
import { measuredNorm, type OracleContext } from "./oracle-context.ts";
import type { Reason } from "./report.ts";
import type { Steps } from "./solver.ts";

/** Sampling needs some tens of samples for each entry of x and y, in a batch well below the whole sum. */
const SAMPLES_PER_ENTRY = 100;
/** SREDA goes on while it halves the gradient within this many periods. */
const PATIENCE = 2;
/** Extragradient goes on while each window of its measurements cuts the gradient by this factor. */
const EXTRAGRADIENT_GAIN = 4;
/** Where f is not even concave, what follows has no guarantee, so it gets the windows that breaking a cycle takes. */
const NONCONCAVE_PATIENCE = 6;

/** `begin` is told the name of each solver as it takes over. */
export function* auto(
  context: OracleContext,
  descent: EnvelopeDescent,
  begin: (name: string) => void,
): Steps<Reason> {
  const { problem, point } = context;
  let reason: StopReason | undefined;
  if (problem.size >= SAMPLES_PER_ENTRY * (point.x.length + point.y.length)) {
    begin("sreda");
    const isSlow = slowerThan(context, 2, PATIENCE);
    const isDone = () => problem.size < Infinity && (isSlow() || descent.estimator.batch === ALL);
    reason = yield* new PreconditionedSreda(context, descent).run(isDone);
  }
  if (!reason) {
    begin("lbfgs");
    reason = yield* lbfgs(context, descent);
  }
  if (reason !== "not concave") return reason;

  begin("extragradient");
  problem.conditioning.forget();
  const extragradient = new Extragradient(context);
  if (problem.size < Infinity) {
    const ending = yield* extragradient.run(
      slowerThan(
        context,
        EXTRAGRADIENT_GAIN,
        problem.conditioning.hasSeenConvexity ? NONCONCAVE_PATIENCE : 1,
      ),
    );
    if (ending) return ending;
    begin("proximal-point");
    yield* proximalPoint(context);
    begin("extragradient");
  }
  return (yield* extragradient.run()) ?? "stalled";
}

/** Returns a test of whether `patience` calls in a row have failed to cut the measured gradient by `gain`. */
function slowerThan(context: OracleContext, gain: number, patience: number): () => boolean {
  const slowdown = new Slowdown(gain);
  return () => slowdown.observe(measuredNorm(context)) >= patience;
}
