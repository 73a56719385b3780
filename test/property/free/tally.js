// Counts rewrites and faults, and words them.
import { show } from "./run.js";

const EXAMPLES = 2;

const example = ({ text, output, fault }) =>
  `\n${text}\n→\n${output}\ninput:  ${show(fault.input)}\nbefore: ${fault.before}\nafter:  ${fault.after.slice(0, 300)}\n`;

export class Tally {
  generated = 0;
  rewritten = 0;
  /** Rewritten only under `--unsafe`. */
  guessed = 0;
  faulty = 0;
  /** A program counts for each rule that fixed it. */
  rules = {};
  #faults = new Map();

  add(program, { compared, fault }) {
    if (program.fixes.some(({ safety }) => safety === "unsafe")) this.guessed++;
    else this.rewritten++;
    if (fault) this.faulty++;
    for (const rule of new Set(program.fixes.map(({ rule }) => rule))) {
      const counts = (this.rules[rule] ??= { rewritten: 0, compared: 0, faulty: 0 });
      counts.rewritten++;
      counts.compared += compared;
      if (fault) counts.faulty++;
    }
    if (fault) this.#addFault({ ...program, fault });
  }

  #addFault(program) {
    const fixes = new Set(program.fixes.map(({ rule, form, safety }) => `${rule}, ${form} (${safety})`));
    const title = `${[...fixes].sort().join(" + ") || "no default fix reported"}: ${program.fault.kind}`;
    const { count, shortest } = this.#faults.get(title) ?? { count: 0, shortest: [] };
    const sorted = [...shortest, program].sort((a, b) => a.text.length - b.text.length);
    this.#faults.set(title, { count: count + 1, shortest: sorted.slice(0, EXAMPLES) });
  }

  summary() {
    const rows = Object.entries(this.rules).map(
      ([rule, { rewritten, faulty, compared }]) =>
        `${rule}: ${rewritten} rewritten, ${faulty} faulty, ${compared} runs had to match`,
    );
    return [
      `${this.generated} generated, ${this.rewritten} rewritten by default, ${this.guessed} with --unsafe, ${this.faulty} faulty`,
      ...rows.sort(),
    ].join("\n");
  }

  faults() {
    return [...this.#faults]
      .sort(([a], [b]) => a.localeCompare(b))
      .map(([title, { count, shortest }]) => `## ${count} × ${title}\n${shortest.map(example).join("")}`)
      .join("\n");
  }
}
