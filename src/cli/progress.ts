import { stderr } from "./output.js";

const QUIET_MS = 700;
const INTERVAL_MS = 100;

/** A counter on the terminal's last line, once a run has taken long enough to need one. */
export class Progress {
  private done = 0;
  private nextDraw = Date.now() + QUIET_MS;
  private shown = "";

  constructor(private readonly total: number) {}

  advance(): void {
    this.done++;
    if (!stderr.isTerminal || this.done === this.total || Date.now() < this.nextDraw) return;
    this.shown = `Checking: ${this.done}/${this.total} files`;
    stderr.write(`\r${this.shown}`);
    this.nextDraw = Date.now() + INTERVAL_MS;
  }

  /** Makes room for other output. */
  clear(): void {
    if (this.shown) stderr.write(`\r${" ".repeat(this.shown.length)}\r`);
    this.shown = "";
  }
}
