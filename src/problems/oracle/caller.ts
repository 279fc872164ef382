import type { Budget } from "../../budget.ts";
import { isObject } from "../../checks.ts";
import { isList } from "../../data/matrix/matrix.ts";
import { SredaError } from "../../errors.ts";
import { drawIndex, type Random } from "../../random.ts";
import { copyPair, type Pair, type Vector } from "../../vector.ts";
import { addScaled, dot, norm, zeroPair } from "../plain-vectors.ts";
import { BlownUp } from "../problem.ts";
import type { MinimaxProblem } from "./oracle.ts";

/** A point this far out has blown up, and whatever the oracle would make of it is not the oracle's fault. */
const FARTHEST = 1e60;
/** No gradient that is added to this can halve it. */
const SENTINEL = 1e200;
/** Two calls on one sample may differ by this share, as a parallel sum in single precision does. */
const REPEAT_ERROR = 1e-5;

/** The only code that calls a user's functions. It counts the calls, and says where one failed. */
export class Caller<Sample> {
  /** Names the moment in error messages. */
  when = () => "at iteration 0";
  private readonly sumBefore: Pair;
  /** Overflows since the last good sum. The start counts as one, since there is nowhere to go back to. */
  private overflows = 1;

  constructor(
    private readonly oracle: MinimaxProblem<Sample>,
    private readonly random: Random,
    private readonly budget: Budget,
  ) {
    this.sumBefore = zeroPair(oracle.dimX, oracle.dimY);
  }

  /**
   * out = the sum over `count` samples of ∇F(at), less ∇F(before) if given. The samples are drawn,
   * unless `first` and `stride` list them. The caller charges the budget.
   */
  sum(at: Pair, before: Pair | undefined, count: number, out: Pair, first = -1, stride = 1): void {
    const { sumBefore } = this;
    if (!(squaredLength(at) < FARTHEST * FARTHEST)) throw new BlownUp();
    clear(out);
    if (before) clear(sumBefore);
    for (let t = 0; t < count; t++) {
      const sample = first < 0 ? this.draw() : ((first + t * stride) as Sample);
      this.add(at, sample, out);
      if (before) this.add(before, sample, sumBefore);
    }
    this.requireFinite(out, at);
    if (before) {
      this.requireFinite(sumBefore, before);
      addScaled(out.x, out.x, -1, sumBefore.x);
      addScaled(out.y, out.y, -1, sumBefore.y);
    }
    this.overflows = 0;
  }

  draw(): Sample {
    const { oracle, random } = this;
    try {
      return oracle.sample ? oracle.sample(random) : (drawIndex(random, oracle.size as number) as Sample);
    } catch (cause) {
      throw this.threw("sample", cause);
    }
  }

  project(y: Vector): void {
    const { oracle } = this;
    if (!oracle.project) return;
    if (!Number.isFinite(dot(y, y))) throw new BlownUp();
    let returned: unknown;
    try {
      returned = oracle.project(y);
    } catch (cause) {
      throw cause instanceof SredaError ? cause : this.threw("project", cause);
    }
    if (!Number.isFinite(dot(y, y)))
      throw this.failure(`project wrote a value that is not finite ${this.when()}`);
    if (typeof returned === "function") {
      throw this.failure("project returned a function: pass simplex(), with the call, not simplex");
    }
    if (returned !== y && isList(returned) && y.some((entry, i) => entry !== returned[i])) {
      throw this.failure("project must change y in place, not return a new array");
    }
  }

  /** Spends three evaluations on the slips that would otherwise end in a wrong answer, or in none. */
  vet(at: Pair): void {
    const { dimX, dimY } = this.oracle;
    this.budget.charge(3);
    const sample = this.draw();
    const evaluate = (start: number) => {
      const [place, sum] = [zeroPair(dimX, dimY), zeroPair(dimX, dimY)];
      copyPair(at, place);
      const returned = this.add(place, sample, { x: sum.x.fill(start), y: sum.y.fill(start) });
      if (isObject(returned) && "then" in returned) throw this.failure("addGradient must not be async");
      this.requireEntries(sum, at, (entry) => !Number.isFinite(entry));
      if (distance(place, at) !== 0) throw this.failure("addGradient must not change x or y");
      return { sum, returned };
    };
    const { sum, returned } = evaluate(0);
    const length = Math.sqrt(squaredLength(sum));
    const isOwn = returned === sum.x || returned === sum.y;
    if (length === 0 && returned && typeof returned === "object" && !isOwn) {
      throw this.failure("addGradient must add into gradX and gradY; what it returns is ignored");
    }
    if (distance(evaluate(0).sum, sum) > REPEAT_ERROR * length) {
      throw this.failure(
        "addGradient gave two gradients for one point and sample: draw all randomness in sample(random)",
      );
    }
    const { x, y } = evaluate(SENTINEL).sum;
    if ([x, y].some((entries) => entries.some((entry) => entry < SENTINEL / 2))) {
      throw this.failure("addGradient must add into gradX and gradY with +=, but it overwrote an entry");
    }
  }

  add(at: Pair, sample: Sample, sum: Pair): unknown {
    const { oracle } = this;
    try {
      return oracle.addGradient(at.x, at.y, sample, sum.x, sum.y);
    } catch (cause) {
      throw this.threw("addGradient", cause, oracle.sample ? "" : ` on sample ${sample}`);
    }
  }

  /** NaN is the oracle's fault. So is an overflow, unless going back to a safer point cures it. */
  private requireFinite(sum: Pair, at: Pair): void {
    if (Number.isFinite(squaredLength(sum))) return;
    this.requireEntries(sum, at, Number.isNaN);
    if (this.overflows++ > 0) this.requireEntries(sum, at, (entry) => !Number.isFinite(entry));
    throw new BlownUp();
  }

  private requireEntries(sum: Pair, at: Pair, isBad: (entry: number) => boolean): void {
    for (const [name, entries] of Object.entries({ gradX: sum.x, gradY: sum.y })) {
      const index = entries.findIndex(isBad);
      if (index < 0) continue;
      const place = `‖x‖ = ${norm(at.x).toPrecision(3)} and ‖y‖ = ${norm(at.y).toPrecision(3)}`;
      throw this.failure(
        `addGradient wrote ${entries[index]} to ${name}[${index}] ${this.when()}, where ${place}`,
      );
    }
  }

  private threw(name: string, cause: unknown, detail = ""): SredaError {
    const reason = cause instanceof Error ? cause.message : String(cause);
    return this.failure(`${name} threw ${this.when()}${detail}: ${reason}`, { cause });
  }

  private failure(message: string, options?: { cause: unknown }): SredaError {
    return new SredaError("ORACLE_FAILED", message, options);
  }
}

function clear({ x, y }: Pair): void {
  x.fill(0);
  y.fill(0);
}

function squaredLength({ x, y }: Pair): number {
  return dot(x, x) + dot(y, y);
}

function distance(a: Pair, b: Pair): number {
  const gap = { x: a.x.map((entry, i) => entry - b.x[i]), y: a.y.map((entry, i) => entry - b.y[i]) };
  return Math.sqrt(squaredLength(gap));
}
