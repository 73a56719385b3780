import type { Span } from "../rewrite/edit.js";
import type { RuleName } from "../transforms/catalog.js";
import type { Fix, Level } from "../transforms/rule.js";
import type { Settings } from "./settings.js";

/** A finding as plain data, which outlives the tree. */
export interface PlainFinding extends Span {
  rule: RuleName;
  level: Level;
  message: string;
  fix: Fix | null;
  whyNoFix?: string;
  /** The flagged code, and the names of the functions and classes around it. A baseline knows it by these. */
  code: string;
  scope: string;
  /** From its loop or check to its statement. */
  site: Span;
}

export interface Problem {
  /** After an error the file is left as it is. */
  severity: "error" | "warning";
  message: string;
  /** An offset into the original text. */
  position?: number;
}

export const overlap = (a: Span, b: Span): boolean => a.start < b.end && b.start < a.end;

export const PLEASE_REPORT = "This is a bug in iterfix; please report it, with the code if you can.";

export const willApply = (fix: Pick<Fix, "safety"> | null, { unsafe }: Pick<Settings, "unsafe">): boolean =>
  fix !== null && (unsafe || fix.safety !== "unsafe");

export function withdrawFix(finding: PlainFinding, why: string): void {
  finding.fix = null;
  finding.whyNoFix = why;
}
