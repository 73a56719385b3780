// Workflow commands, which GitHub Actions shows as annotations on a pull request.
import { fullMessage } from "../../engine/report.js";
import { relativeName } from "../../workspace/paths.js";
import { printable, stdout } from "../output.js";
import type { Plan } from "../plan.js";
import type { Reporter } from "./reporter.js";

const commands = { bug: "error", slow: "warning", tidy: "notice" } as const;

const escape = (text: string, special: RegExp): string =>
  printable(text.replace(special, encodeURIComponent));

function annotate(
  command: string,
  properties: Record<string, string | number | undefined>,
  message: string,
): void {
  const list = Object.entries(properties)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${escape(String(value), /[%\r\n:,]/g)}`);
  stdout.write(`::${command} ${list.join(",")}::${escape(message, /[%\r\n]/g)}\n`);
}

export const githubReporter = ({ top }: Plan): Reporter => ({
  file({ path, findings, problems }) {
    const file = relativeName(top, path);
    for (const finding of findings) {
      const { level, rule, line, column, endLine, endColumn } = finding;
      // GitHub takes columns only within one line.
      const columns = line === endLine ? { col: column, endColumn } : {};
      annotate(
        commands[level],
        { file, line, endLine, ...columns, title: `iterfix ${rule}` },
        fullMessage(finding),
      );
    }
    for (const { severity, message, place } of problems) {
      if (severity !== "note")
        annotate(severity, { file, line: place?.line, col: place?.column, title: "iterfix" }, message);
    }
  },
});
