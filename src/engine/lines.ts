import { firstIndex } from "../analysis/project/sorted.js";
import type { Span } from "../rewrite/edit.js";

/** From 1, in UTF-16 units. The end is just past the last character. */
export interface Region {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

/** Where a text's lines start. By default they end as in an editor; for git, only at a line feed. */
export class Lines {
  private readonly starts = [0];

  constructor(
    readonly text: string,
    lineEnd = /\r\n?|\n/g,
  ) {
    for (const { index, 0: end } of text.matchAll(lineEnd)) this.starts.push(index + end.length);
  }

  /** From 0. */
  indexAt(position: number): number {
    return firstIndex(this.starts, (start) => start > position) - 1;
  }

  startOf(index: number): number {
    return this.starts[index] ?? this.text.length;
  }

  /** The lines from `first` to just before `end`, as far as they exist, with their line ends. */
  slice(first: number, end: number): string[] {
    const lines: string[] = [];
    for (let index = first; index < end && this.startOf(index) < this.text.length; index++) {
      lines.push(this.text.slice(this.startOf(index), this.startOf(index + 1)));
    }
    return lines;
  }

  regionOf({ start, end }: Span): Region {
    const [first, last] = [this.indexAt(start), this.indexAt(end)];
    return {
      line: first + 1,
      column: start - this.startOf(first) + 1,
      endLine: last + 1,
      endColumn: end - this.startOf(last) + 1,
    };
  }
}
