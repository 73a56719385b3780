// The JSON format, which the API gives too.
import type { Safety, Form, Level } from "../transforms/rule.js";
import type { RuleName } from "../transforms/catalog.js";

/** Lines and columns start at 1, columns count UTF-16 units, and the end lies just past the last character. */
export interface Finding {
  rule: RuleName;
  level: Level;
  /** Relative to the working folder, with `/`. */
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  message: string;
  fix: { safety: Safety; form: Form; whyUnsafe?: string } | null;
  whyNoFix?: string;
}

export interface FileProblem {
  file: string;
  message: string;
}

export interface Report {
  findings: Finding[];
  /** The files that could not be read or parsed. */
  errors: FileProblem[];
  /** Such as a misspelt ignore comment, or a named file that was passed over. */
  warnings: FileProblem[];
}
