import { compareNames, relativeName } from "../workspace/paths.js";
import type { Finding, Report } from "./report-types.js";
import type { FileResult, LocatedFinding } from "./results.js";

export function reportOf(results: readonly FileResult[], cwd: string): Report {
  const report: Report = { findings: [], errors: [], warnings: [] };
  for (const { path, findings, problems } of results) {
    const file = relativeName(cwd, path);
    for (const finding of findings) report.findings.push(reported(finding, file));
    for (const { severity, message, place } of problems) {
      const where = place ? `line ${place.line}, column ${place.column}: ` : "";
      report[severity === "error" ? "errors" : "warnings"].push({ file, message: where + message });
    }
  }
  report.errors.sort((a, b) => compareNames(a.file, b.file));
  return report;
}

function reported(finding: LocatedFinding, file: string): Finding {
  const { rule, level, line, column, endLine, endColumn, message, fix, whyNoFix } = finding;
  const remedy = fix
    ? { fix: { safety: fix.safety, form: fix.form, ...(fix.whyUnsafe && { whyUnsafe: fix.whyUnsafe }) } }
    : { fix, whyNoFix };
  return { rule, level, file, line, column, endLine, endColumn, message, ...remedy };
}

/** For formats that have one field for all that is said of a finding. */
export const fullMessage = ({
  message,
  fix,
  whyNoFix,
}: Pick<Finding, "message" | "fix" | "whyNoFix">): string =>
  message +
  (whyNoFix ? `\nNo fix: ${whyNoFix}` : "") +
  (fix?.whyUnsafe ? `\nUnsafe fix: ${fix.whyUnsafe}` : "");
