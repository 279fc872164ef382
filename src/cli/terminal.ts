// The live side of a long command: its progress line and Ctrl-C.
import type { Progress } from "../solvers/driver/report.ts";
import { EXIT } from "./command.ts";
import { plainText, short } from "./format.ts";

const REDRAW_MILLISECONDS = 100;
/** npm and npx pass on a Ctrl-C that the terminal has already delivered. */
const ECHO_MILLISECONDS = 500;
const CLEAR_LINE = "\r\x1b[K";

export function describeProgress({ epochs, objective, gradientNorm, seconds }: Progress): string {
  const norm = gradientNorm.toExponential(1);
  return `epoch ${epochs.toFixed(1)}  objective ${short(objective, 6)}  gradient ${norm}  ${seconds.toFixed(1)} s`;
}

export class Terminal {
  private readonly live = process.stderr.isTTY && process.env.TERM !== "dumb";
  private shownAt = -Infinity;
  private interruptedAt = -Infinity;
  private interrupted = false;

  /** Replaces the progress line. */
  show(text: string): void {
    if (!this.live) return;
    this.shownAt = performance.now();
    process.stderr.write(CLEAR_LINE + plainText(text).slice(0, (process.stderr.columns || 80) - 1));
  }

  /** `show`, for lines that may come faster than anyone reads. */
  update(text: () => string): void {
    if (performance.now() - this.shownAt >= REDRAW_MILLISECONDS) this.show(text());
  }

  /** From here on Ctrl-C asks for a stop. If that is not taken up, another ends the process. */
  catchInterrupts(): void {
    process.on("SIGINT", () => {
      if (performance.now() - this.interruptedAt < ECHO_MILLISECONDS) return;
      if (this.interrupted) process.exit(EXIT.interrupted);
      this.interrupted = true;
      this.interruptedAt = performance.now();
      this.show("Stopping. Press Ctrl-C again to quit without a result.");
    });
  }

  /** True once for each request to stop. */
  takeInterrupt(): boolean {
    const { interrupted } = this;
    this.interrupted = false;
    return interrupted;
  }

  /** Clears the progress line once `work` has ended, whichever way. */
  static async during<T>(work: (terminal: Terminal) => Promise<T>): Promise<T> {
    const terminal = new Terminal();
    try {
      return await work(terminal);
    } finally {
      terminal.show("");
    }
  }
}
