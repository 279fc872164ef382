import type { Pair, Vector } from "../../vector.ts";
import { type Both, dot, norm } from "../vector-steps.ts";

/** The sensitivity that one move of y showed counts for this much less after each later one: it halves in about three. */
const FADING = 0.8;

/** What y's moves have shown of its best response. With it, y's gradient bounds how far f is from Φ. */
export class Conditioning {
  /** ‖∇²ₓᵧf·(∇²ᵧᵧf)⁻¹‖: how far ∇ₓf moves for each unit of gradient that y removes. */
  sensitivity = 0;
  /** The same for the noise in y's gradient, as last traced. */
  private noiseSensitivity = 0;
  /** 1/μ, the most ever seen. Undefined until y has met some concavity. */
  inverseConcavity: number | undefined;
  /** Whether y has crossed a stretch where f is convex. This is never forgotten. */
  hasSeenConvexity = false;

  /** Off a set the whole change in y's gradient counts. On one, only the part along the move is known to. */
  constructor(
    private readonly isConstrained: boolean,
    private readonly isSampled: boolean,
  ) {}

  /** The square of an error in ∇Φ, from the squares of errors in each player's gradient. */
  combine({ x, y }: Both): number {
    // On an expectation y's error is noise, which need not lie along the flat entries that set `sensitivity`.
    const factor = Math.max(1, this.isSampled ? this.noiseSensitivity : this.sensitivity);
    return x + factor * factor * y;
  }

  observeNoise(sensitivity: number): void {
    this.noiseSensitivity = sensitivity;
  }

  /** `change` is what the `move` of y did to the gradient. */
  observe(move: Vector, change: Pair): void {
    const length = norm(move);
    const concavity = -dot(move, change.y) / (length * length);
    if (!(concavity > 0)) return;
    const removed = this.isConstrained ? concavity * length : norm(change.y);
    this.sensitivity = Math.max(norm(change.x) / removed, FADING * this.sensitivity);
    this.inverseConcavity = Math.max(1 / concavity, this.inverseConcavity ?? 0);
  }

  /** For when f has turned out not to be strongly concave. */
  forget(): void {
    this.sensitivity = this.noiseSensitivity = 0;
    this.inverseConcavity = undefined;
  }
}
