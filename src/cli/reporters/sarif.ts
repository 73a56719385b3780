// SARIF 2.1.0, which code-scanning services and editors read.
import { pathToFileURL } from "node:url";
import type { Region } from "../../engine/lines.js";
import type { LocatedFinding, LocatedProblem } from "../../engine/results.js";
import { catalog, ruleNames } from "../../transforms/catalog.js";
import { isWithin, relativeName } from "../../workspace/paths.js";
import { version } from "../manual.js";
import { printableJson, stdout } from "../output.js";
import type { Plan } from "../plan.js";
import { fullMessage, type Reporter } from "./reporter.js";

const sarifLevels = { bug: "error", slow: "warning", tidy: "note" } as const;

export function sarifReporter({ top }: Plan): Reporter {
  const results: object[] = [];
  const notifications: object[] = [];
  let executionSuccessful = true;
  return {
    file({ path, findings, problems }) {
      const artifactLocation = isWithin(top, path)
        ? {
            uri: relativeName(top, path).split("/").map(encodeURIComponent).join("/"),
            uriBaseId: "%SRCROOT%",
          }
        : { uri: pathToFileURL(path).href };
      for (const finding of findings) results.push(resultOf(finding, artifactLocation));
      for (const problem of problems) notifications.push(notificationOf(problem, artifactLocation));
      if (problems.some(({ severity }) => severity === "error")) executionSuccessful = false;
    },
    end() {
      const rules = ruleNames.map((id) => ({
        id,
        shortDescription: { text: catalog[id] },
        help: { text: `Run: iterfix --explain ${id}` },
      }));
      const run = {
        tool: { driver: { name: "iterfix", version: version(), rules } },
        invocations: [{ executionSuccessful, toolExecutionNotifications: notifications }],
        columnKind: "utf16CodeUnits",
        newlineSequences: ["\r\n", "\n", "\r"],
        results,
      };
      const $schema = "https://json.schemastore.org/sarif-2.1.0.json";
      stdout.write(printableJson({ $schema, version: "2.1.0", runs: [run] }));
    },
  };
}

/** In a message, braces mark a placeholder, and `[text](target)` a link. */
const messageOf = (text: string): object => ({
  text: text.replace(/[{}]/g, "$&$&").replace(/\[([^[\]]*)\](?=\()/g, "\\[$1\\]"),
});

const regionOf = ({ line, column, endLine, endColumn }: Region): object => ({
  startLine: line,
  startColumn: column,
  endLine,
  endColumn,
});

function resultOf(finding: LocatedFinding, artifactLocation: object): object {
  const { rule, level, fix } = finding;
  const replacements = fix?.replacements.map((replacement) => ({
    deletedRegion: regionOf(replacement),
    insertedContent: { text: replacement.text },
  }));
  return {
    ruleId: rule,
    ruleIndex: ruleNames.indexOf(rule),
    level: sarifLevels[level],
    message: messageOf(fullMessage(finding)),
    locations: [{ physicalLocation: { artifactLocation, region: regionOf(finding) } }],
    ...(fix && {
      fixes: [
        {
          description: { text: `${fix.form} (${fix.safety})` },
          artifactChanges: [{ artifactLocation, replacements }],
          properties: { safety: fix.safety },
        },
      ],
    }),
  };
}

function notificationOf({ severity, message, place }: LocatedProblem, artifactLocation: object): object {
  const region = place && { startLine: place.line, startColumn: place.column };
  return {
    level: severity,
    message: messageOf(message),
    locations: [{ physicalLocation: { artifactLocation, region } }],
  };
}
