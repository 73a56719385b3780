// SARIF 2.1.0, which code-scanning services and editors read.
import { pathToFileURL } from "node:url";
import type { Region } from "../../engine/lines.js";
import { fullMessage } from "../../engine/report.js";
import type { LocatedFinding, LocatedProblem } from "../../engine/results.js";
import { catalog, ruleNames, type RuleName } from "../../transforms/catalog.js";
import { version } from "../../workspace/own-package.js";
import { isWithin, relativeName } from "../../workspace/paths.js";
import { digestOf } from "../../workspace/write.js";
import { rulePage } from "../manual.js";
import { printableJson, stdout } from "../output.js";
import type { Plan } from "../plan.js";
import type { Reporter } from "./reporter.js";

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
      const copies = new Map<string, number>();
      for (const finding of findings) {
        // Like a baseline's entry, it survives moved lines. Equal ones are numbered.
        const hash = digestOf(
          Buffer.from([finding.rule, finding.scope, finding.code.replace(/\s+/g, "")].join()),
        ).slice(0, 16);
        const copy = (copies.get(hash) ?? 0) + 1;
        copies.set(hash, copy);
        results.push({
          ...resultOf(finding, artifactLocation),
          partialFingerprints: { primaryLocationLineHash: `${hash}:${copy}` },
        });
      }
      for (const problem of problems) notifications.push(notificationOf(problem, artifactLocation));
      if (problems.some(({ severity }) => severity === "error")) executionSuccessful = false;
    },
    end() {
      const rules = ruleNames.map(ruleOf);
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

/** GitHub refuses a longer description. */
const MAX_DESCRIPTION = 1000;

function ruleOf(id: RuleName): object {
  const page = rulePage(id);
  const opening = page.split(/\n\s*\n/).find((paragraph) => !paragraph.startsWith("#")) ?? catalog[id];
  return {
    id,
    name: id,
    shortDescription: { text: catalog[id] },
    fullDescription: messageOf(opening.replace(/\s+/g, " ").slice(0, MAX_DESCRIPTION)),
    help: { text: `${catalog[id]} For more, run: iterfix --explain ${id}`, markdown: page },
    defaultConfiguration: { level: id === "quadratic-erase" ? "warning" : "error" },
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
