// Shows each fix and asks, as `git add -p` does. Like git, it reads whole lines, so answers can be piped in.
import type { Draft } from "../engine/draft.js";
import type { PlainFinding } from "../engine/findings.js";
import { hunksOf } from "../engine/hunks.js";
import { editsBetween } from "../engine/lay-out.js";
import { Lines } from "../engine/lines.js";
import { locateFinding } from "../engine/results.js";
import { applyEdits } from "../rewrite/edit.js";
import type { Fix } from "../transforms/rule.js";
import type { Formatter } from "../workspace/prettier.js";
import { readFromStdin } from "./inputs.js";
import { isTerminal, stderr } from "./output.js";
import { colouredPatch, DECLINED, headline, oneLine } from "./reporters/human.js";

const ANSWERS = ["yes", "no", "all", "quit"] as const;
type Answer = (typeof ANSWERS)[number];

const HELP = `y - apply this fix
n - leave this place as it is
a - apply this fix and all later ones
q - stop here; the fixes that you accepted are written
`;

export class Dialogue {
  /** Nothing was there to answer the first question. */
  wentUnanswered = false;
  private last: Answer | undefined;

  get hasQuit(): boolean {
    return this.last === "quit";
  }

  revise(draft: Draft, name: string, source: string, format: Formatter): void {
    for (let finding; this.last !== "all" && !this.hasQuit && (finding = draft.fixable[0])?.fix;) {
      const { fix } = finding;
      // In a component, the draft's own text has the markup blanked.
      show(name, finding, fix, applyEdits(source, draft.edits), format);
      this.last = this.ask();
      if (this.last === "yes") draft.apply([fix]);
      if (this.last === "no") draft.refuse([fix], DECLINED);
    }
    if (this.last === "all") draft.finish();
  }

  private ask(): Answer {
    for (;;) {
      stderr.write(stderr.paint(["bold", "blue"], "Apply this fix? [y]es, [n]o, [a]ll, [q]uit: "));
      const line = readLine()?.trim().toLowerCase();
      stderr.write(line !== undefined && isTerminal(0) ? "\n" : "\n\n");
      if (line === undefined) {
        this.wentUnanswered = this.last === undefined && !isTerminal(0);
        return "quit";
      }
      const answer = ANSWERS.find((word) => line !== "" && word.startsWith(line));
      if (answer) return answer;
      stderr.write(HELP);
    }
  }
}

function show(name: string, finding: PlainFinding, fix: Fix, text: string, format: Formatter): void {
  const title = headline(name, locateFinding(finding, new Lines(text)), stderr);
  const why = oneLine(fix.whyUnsafe ?? "it takes a guess.");
  const warning = fix.safety === "unsafe" ? stderr.paint("yellow", `This fix is unsafe: ${why}\n`) : "";
  const rough = applyEdits(text, fix.edits);
  const [before, after] = [format(text) ?? text, format(rough) ?? rough];
  stderr.write(title + colouredPatch(hunksOf(before, editsBetween(before, after)), stderr) + warning);
}

/** Undefined at the end of the input. */
function readLine(): string | undefined {
  const byte = Buffer.alloc(1);
  let line = "";
  while (readFromStdin(byte) > 0) {
    if (byte[0] === 0x0a) return line;
    line += byte.toString("latin1");
  }
  return line || undefined;
}
