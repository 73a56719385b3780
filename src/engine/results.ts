// What the review of a file leaves behind: plain data, with lines in place of offsets, and without the text.
import { sortEdits, type Edit } from "../rewrite/edit.js";
import type { Fix } from "../transforms/rule.js";
import type { ConfigProblem } from "../workspace/tsconfig.js";
import type { PlainFinding, Problem } from "./findings.js";
import type { Lines, Region } from "./lines.js";

export interface Replacement extends Region {
  text: string;
}

export interface LocatedFinding extends Region, Omit<PlainFinding, "start" | "end" | "site" | "fix"> {
  fix: (Pick<Fix, "safety" | "form" | "whyUnsafe"> & { replacements: Replacement[] }) | null;
  /** The lines around it, without their ends. */
  excerpt: { firstLine: number; lines: string[] };
}

export interface LocatedProblem extends Pick<Problem, "message"> {
  /** A note is for the person at the terminal only. */
  severity: Problem["severity"] | "note";
  place?: Pick<Region, "line" | "column">;
}

export interface FileResult {
  path: string;
  /** `passed over`: it is minified, a template, or not code at all. `unread`: it is only remarked upon. */
  status: "checked" | "passed over" | "failed" | "unread";
  findings: LocatedFinding[];
  /** What stands after the edits, at its new place. */
  remaining: LocatedFinding[];
  /** How many findings the baseline knew. */
  known: number;
  problems: LocatedProblem[];
  /** What was passed over. It is told only of a file that was named. */
  omissions?: LocatedProblem[];
  configProblems?: ConfigProblem[];
  /** Sorted; only if they change the text. */
  edits?: Edit[];
  /** Of the bytes to which the edits apply. */
  digest?: string;
}

export const emptyResult = (path: string, status: FileResult["status"]): FileResult => ({
  path,
  status,
  findings: [],
  remaining: [],
  known: 0,
  problems: [],
});

/** A result that holds one problem and nothing else. */
export const remark = (path: string, status: FileResult["status"], problem: LocatedProblem): FileResult => ({
  ...emptyResult(path, status),
  problems: [problem],
});

export const failure = (path: string, message: string): FileResult =>
  remark(path, "failed", { severity: "error", message });

const LINES_ABOVE = 2;
const LINES_BELOW = 1;
const MAX_FLAGGED_LINES = 4;
const MAX_WIDTH = 200;

export function locateFinding(finding: PlainFinding, lines: Lines): LocatedFinding {
  const { rule, level, message, fix, whyNoFix, code, scope } = finding;
  const region = lines.regionOf(finding);
  const firstLine = Math.max(1, region.line - LINES_ABOVE);
  const lastLine = Math.min(region.endLine + LINES_BELOW, region.line + MAX_FLAGGED_LINES);
  const excerpt = lines
    .slice(firstLine - 1, lastLine)
    .map((line) => (line.length > MAX_WIDTH ? `${line.slice(0, MAX_WIDTH)}…` : line.replace(/[\r\n]+$/, "")));
  return {
    rule,
    level,
    message,
    whyNoFix,
    code,
    scope,
    ...region,
    fix: fix && {
      safety: fix.safety,
      form: fix.form,
      whyUnsafe: fix.safety === "unsafe" ? fix.whyUnsafe : undefined,
      replacements: sortEdits(fix.edits).map((edit) => ({ ...lines.regionOf(edit), text: edit.text })),
    },
    excerpt: { firstLine, lines: excerpt },
  };
}

export function locateProblem({ position, ...rest }: Problem, lines: Lines): LocatedProblem {
  if (position === undefined) return rest;
  const { line, column } = lines.regionOf({ start: position, end: position });
  return { ...rest, place: { line, column } };
}
