import { stderr } from "./output.js";

const QUIET_MS = 700;
const INTERVAL_MS = 100;

/** A counter on the terminal's last line, once a run has taken long enough to need one. */
export class Progress {
  private done = 0;
  private nextDraw = Date.now() + QUIET_MS;
  private isShown = false;

  constructor(private readonly total: number) {}

  advance(): void {
    this.done++;
    if (!stderr.takesEscapes || this.done === this.total || Date.now() < this.nextDraw) return;
    stderr.write(`\rChecking: ${this.done}/${this.total} files`);
    this.nextDraw = Date.now() + INTERVAL_MS;
    this.isShown = true;
  }

  /** Makes room for other output. */
  clear(): void {
    if (this.isShown) stderr.write("\r\x1b[K");
    this.isShown = false;
  }
}
