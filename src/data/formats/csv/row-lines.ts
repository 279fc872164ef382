/** Each row's line, held as runs of consecutive lines until all are known, so that no long array grows. */
export class RowLines {
  length = 0;
  /** The first row of each run, and what is added to a row there to give its line. */
  private readonly runs: { start: number; offset: number }[] = [];
  private offset = 0;

  push(line: number): void {
    if (line - this.length !== this.offset) {
      this.offset = line - this.length;
      this.runs.push({ start: this.length, offset: this.offset });
    }
    this.length++;
  }

  toArray(): number[] {
    const lines = new Array<number>(this.length);
    this.runs.forEach(({ start, offset }, k) => {
      const end = this.runs[k + 1]?.start ?? this.length;
      for (let row = start; row < end; row++) lines[row] = row + offset;
    });
    return lines;
  }
}
