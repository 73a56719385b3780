import { compareNames, relativeName } from "../../workspace/paths.js";
import { printableJson, stdout } from "../output.js";
import type { Plan } from "../plan.js";
import type { Reporter } from "./reporter.js";

export function jsonReporter({ cwd }: Plan): Reporter {
  const findings: object[] = [];
  const errors: { file: string; message: string }[] = [];
  return {
    file(result) {
      const file = relativeName(cwd, result.path);
      for (const {
        rule,
        level,
        line,
        column,
        endLine,
        endColumn,
        message,
        fix,
        whyNoFix,
      } of result.findings) {
        const remedy = fix
          ? { fix: { safety: fix.safety, form: fix.form, whyUnsafe: fix.whyUnsafe } }
          : { fix, whyNoFix };
        findings.push({ rule, level, file, line, column, endLine, endColumn, message, ...remedy });
      }
      for (const { severity, message, place } of result.problems) {
        const where = place ? `line ${place.line}, column ${place.column}: ` : "";
        if (severity === "error") errors.push({ file, message: where + message });
      }
    },
    end() {
      errors.sort((a, b) => compareNames(a.file, b.file));
      stdout.write(printableJson({ version: 1, findings, errors }));
    },
  };
}
