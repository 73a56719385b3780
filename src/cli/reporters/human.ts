// What a person reads: findings with their code, the patch, errors and warnings.
import { willApply } from "../../engine/findings.js";
import type { LocatedFinding } from "../../engine/results.js";
import { loadCodeFrame } from "../../workspace/libraries.js";
import { relativeName } from "../../workspace/paths.js";
import { printable, printableLines, stderr, stdout, type Output } from "../output.js";
import type { Plan } from "../plan.js";
import type { Reporter } from "./reporter.js";

export const DECLINED = "You declined the fix.";

const levelColours = { bug: "red", slow: "yellow", tidy: "cyan" } as const;
const severityColours = { error: "red", warning: "yellow", note: "dim" } as const;
const lineColours = { "+": "green", "-": "red", "@": "cyan", d: "bold" } as const;

export const oneLine = (text: string): string => printable(text.replace(/\s*\n\s*/g, " "));

export function findingsReporter(plan: Plan, output: Output): Reporter {
  return {
    file({ path, findings, remaining, edits }) {
      const name = relativeName(plan.cwd, path);
      // The person who was asked about each fix needs no list of them.
      const wereFixed = plan.writes && edits && !plan.options.interactive;
      const fixed = wereFixed ? findings.filter(({ fix }) => willApply(fix, plan.settings)) : [];
      const wasOffered = ({ fix, whyNoFix }: LocatedFinding): boolean =>
        plan.options.interactive && (whyNoFix === DECLINED || willApply(fix, plan.settings));
      const open = plan.writes ? remaining.filter((finding) => !wasOffered(finding)) : findings;
      const entries = [
        ...fixed.map(
          (finding) => `${headline(name, finding, output)}  ${output.paint("green", "Fixed.")}\n\n`,
        ),
        ...open.map(
          (finding) =>
            `${headline(name, finding, output)}${frame(finding, output)}  ${advice(finding, plan)}\n\n`,
        ),
      ];
      output.write(entries.join(""));
    },
  };
}

export function headline(name: string, finding: LocatedFinding, output: Output): string {
  const { line, column, level, rule, message } = finding;
  const place = output.paint("bold", `${printable(name)}:${line}:${column}`);
  const label = `${output.paint(levelColours[level], level)} ${output.paint("dim", `[${rule}]`)}`;
  return `${place}: ${label} ${oneLine(message)}\n`;
}

function advice({ fix, whyNoFix = "" }: LocatedFinding, { settings }: Plan): string {
  if (!fix) return `No fix: ${oneLine(whyNoFix)}`;
  const why = fix.whyUnsafe ? `\n  Unsafe: ${oneLine(fix.whyUnsafe)}` : "";
  return `Fix: ${fix.form} (${fix.safety})${willApply(fix, settings) ? "" : "; only with --unsafe"}${why}`;
}

function frame({ excerpt, line, column, endLine, endColumn, level }: LocatedFinding, output: Output): string {
  const { firstLine } = excerpt;
  const lines = excerpt.lines.map(printable);
  // The excerpt may stop short of the flagged code's end, and its lines may be clipped.
  const within = (line: number, column: number): { line: number; column: number } => {
    const shown = Math.min(line, firstLine + lines.length - 1);
    const end = (lines[shown - firstLine]?.length ?? 0) + 1;
    return { line: shown, column: shown < line ? end : Math.min(column, end) };
  };
  const location = { start: within(line, column), end: within(endLine, endColumn) };
  const options = { startLine: firstLine, linesAbove: lines.length, linesBelow: lines.length };
  const drawn = loadCodeFrame().codeFrameColumns(lines.join("\n"), location, options);
  return `${drawn.replace(/(?<=^ +\|\s+)\^+$/gm, (marks) => output.paint(levelColours[level], marks))}\n`;
}

export const colouredPatch = (patch: string, output: Output): string =>
  printableLines(patch).replace(/^[-+@d].*/gm, (line) =>
    output.paint(lineColours[line[0] as keyof typeof lineColours], line),
  );

export const patchReporter: Reporter = {
  file({ patch }) {
    if (patch) stdout.write(typeof patch === "string" ? `${colouredPatch(patch, stdout)}\n` : patch);
  },
};

export const problemsReporter = ({ cwd }: Plan): Reporter => ({
  file({ path, problems }) {
    for (const { severity, message, place } of problems) {
      const where = (relativeName(cwd, path) || ".") + (place ? `:${place.line}:${place.column}` : "");
      const label = stderr.paint(severityColours[severity], severity);
      stderr.write(`${stderr.paint("bold", printable(where))}: ${label}: ${printable(message)}\n`);
    }
  },
});
