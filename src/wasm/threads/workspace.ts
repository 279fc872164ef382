import { SredaError } from "../../errors.ts";
import { Arena } from "../arena.ts";
import { solvers } from "../binary.generated.ts";
import { Team } from "./team.ts";
import { whyNoThreads } from "./worker.ts";

export interface WorkspaceSize {
  bytes: number;
  /** Room that may be wanted. */
  spareBytes: number;
  /** The parts that a full pass splits into, which is the most threads that can help. */
  chunks: number;
}

/** One fit's memory, and the threads that work in it. */
export class Workspace {
  readonly arena: Arena;
  readonly team: Team;
  /** Why the team is smaller than was asked for. */
  private whyFewer?: string;

  constructor(
    { bytes, spareBytes, chunks }: WorkspaceSize,
    private readonly asked: number,
  ) {
    const useful = Math.min(asked, chunks);
    if (useful < asked)
      this.whyFewer = `data of this size splits into ${useful} part${useful > 1 ? "s" : ""}`;
    const shared = useful > 1 ? this.openShared(bytes, spareBytes) : undefined;
    this.arena = shared ?? new Arena(solvers, bytes, { spareBytes });
    this.team = new Team(this.arena, shared ? useful : 1);
  }

  /** How many threads have worked, and why if that is fewer than were asked for. */
  threadUse(): { threads: number; notes: string[] } {
    const { team, asked, whyFewer } = this;
    const threads = team.working;
    const idle = team.refused ? "the host refused a worker" : "the fit ended before every worker had started";
    const reason = threads < team.size ? idle : (whyFewer ?? idle);
    return { threads, notes: threads < asked ? [`Ran on ${threads} of ${asked} threads: ${reason}.`] : [] };
  }

  /** Ends the workers and gives up the memory. No vector may be used afterwards. */
  close(): void {
    if (this.team.close()) this.arena.release();
  }

  private openShared(bytes: number, spareBytes: number): Arena | undefined {
    const blocked = whyNoThreads();
    try {
      if (!blocked) return new Arena(solvers, bytes, { spareBytes, shared: true });
    } catch (error) {
      if (!(error instanceof SredaError)) throw error;
    }
    this.whyFewer = blocked ?? "this host gave no shared WebAssembly memory";
  }
}
