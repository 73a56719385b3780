// Counts a run's results, for its summary and its exit code.
import { willApply } from "../engine/findings.js";
import type { FileResult } from "../engine/results.js";
import { levels } from "../engine/settings.js";
import { counted, stderr } from "./output.js";
import type { Plan } from "./plan.js";

/** For whoever a hook has stopped over code that is meant as it is. */
const SILENCING = "If the code is meant so, put this above it: // iterfix-ignore <rule> -- reason\n";

export class Tally {
  private readonly files = { checked: 0, passedOver: 0, failed: 0, changed: 0 };
  /** Of the findings that stand when the run is over. */
  private readonly open = { all: 0, bug: 0, slow: 0, tidy: 0, fixable: 0, unsafe: 0 };
  private fixed = 0;
  private known = 0;

  constructor(private readonly plan: Plan) {}

  add({ status, problems, findings, remaining, edits, known }: FileResult): void {
    const { files, open, plan } = this;
    if (status === "checked") files.checked++;
    if (status === "passed over") files.passedOver++;
    if (problems.some(({ severity }) => severity === "error")) files.failed++;
    if (plan.writes && edits) {
      files.changed++;
      this.fixed += Math.max(1, findings.length - remaining.length);
    }
    this.known += known;
    for (const { level, fix } of plan.writes ? remaining : findings) {
      open.all++;
      open[level]++;
      if (fix) open[willApply(fix, plan.settings) ? "fixable" : "unsafe"]++;
    }
  }

  get exitCode(): number {
    const { check, staged } = this.plan.options;
    if (this.files.failed > 0) return 2;
    return (check && this.open.all > 0) || (staged && this.files.changed > 0) ? 1 : 0;
  }

  summary(): string {
    const { files, open, fixed, known, plan } = this;
    const sentences = [
      this.outcome(),
      open.fixable > 0 && !plan.writes && `Run with --write to fix ${open.fixable}.`,
      open.unsafe > 0 && `${counted(open.unsafe, "fix takes", "fixes take")} a guess: see --unsafe.`,
      known > 0 && `The baseline knows ${counted(known, "other finding")}.`,
      files.passedOver > 0 &&
        `Passed over ${counted(files.passedOver, "file")}: minified, templates or not source.`,
      files.failed > 0 && stderr.paint("red", `${counted(files.failed, "file")} could not be handled.`),
      fixed > 0 && plan.options.staged && "Review the changes, then stage them again with git add.",
    ];
    const wayOut = plan.options.check && open.all > open.fixable ? SILENCING : "";
    return `${sentences.filter(Boolean).join(" ")}\n${wayOut}`;
  }

  private outcome(): string {
    const { files, open, fixed } = this;
    const byLevel = levels
      .filter((level) => open[level] > 0)
      .map((level) => (level === "bug" ? counted(open.bug, "bug") : `${open[level]} ${level}`))
      .join(", ");
    if (fixed > 0) {
      const rest = open.all > 0 ? `; ${counted(open.all, "remains", "remain")} (${byLevel})` : "";
      return stderr.paint(
        "bold",
        `Fixed ${counted(fixed, "finding")} in ${counted(files.changed, "file")}${rest}.`,
      );
    }
    if (files.checked === 0) return "No files were checked.";
    const found = open.all > 0 ? `${counted(open.all, "finding")} (${byLevel})` : "no findings";
    return stderr.paint("bold", `Checked ${counted(files.checked, "file")}: ${found}.`);
  }
}
