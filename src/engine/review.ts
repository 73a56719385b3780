// One script, from its text to its findings and its rewritten text.
import { scriptOf, type Codebase } from "../analysis/project/codebase.js";
import type { Script } from "../analysis/project/host.js";
import { takeOverruns, type Overrun } from "../analysis/project/budgets.js";
import { firstSyntaxError } from "../analysis/project/parse.js";
import type { Edit } from "../rewrite/edit.js";
import { only, type EmbeddedScript } from "../workspace/components.js";
import { causeOf } from "../workspace/errors.js";
import { Draft } from "./draft.js";
import { PLEASE_REPORT, type PlainFinding, type Problem } from "./findings.js";
import { IgnoreComments } from "./ignore-comments.js";
import { RuleCrash } from "./run-rules.js";
import type { Settings } from "./settings.js";
import { foreignLanguage } from "./syntax.js";

export interface Review {
  status: "checked" | "passed over" | "failed";
  /** On the original text. */
  findings: PlainFinding[];
  /** The text after all passes, and the sorted edits that lead there from the original. */
  output: string;
  edits: Edit[];
  /** On `output`. */
  remaining: PlainFinding[];
  /** How many findings the baseline knew. */
  known: number;
  problems: Problem[];
}

export interface ReviewSteps {
  /** Picks the findings that are known already, and so neither reported nor fixed. */
  known?(findings: readonly PlainFinding[]): ReadonlySet<PlainFinding>;
  /** Applies fixes. By default, all of them. */
  revise?(draft: Draft): void;
}

export function reviewScript(
  script: EmbeddedScript,
  settings: Settings,
  codebase: Codebase,
  steps: ReviewSteps = {},
): Review {
  const { known, revise = (draft) => draft.finish() } = steps;
  const untouched: Review = {
    status: "checked",
    findings: [],
    output: script.text,
    edits: [],
    remaining: [],
    known: 0,
    problems: [],
  };
  const failed = (problem: Problem): Review => ({ ...untouched, status: "failed", problems: [problem] });
  try {
    const file = codebase.parse(script);
    const comments = new IgnoreComments(file);
    if (comments.silencesFile) return untouched;
    const syntaxError = firstSyntaxError(file);
    if (syntaxError) {
      const { position, message } = syntaxError;
      const language = foreignLanguage(script, position);
      if (!language) return failed({ severity: "error", position, message: `syntax error: ${message}` });
      const warning = {
        severity: "warning" as const,
        position,
        message: `passed over: it uses ${language} that cannot be parsed`,
      };
      // A page's other scripts may be sound.
      const culprit = script.blocks?.findLast(({ start }) => start <= position);
      const blocks = script.blocks?.filter((block) => block !== culprit) ?? [];
      if (!culprit || blocks.length === 0)
        return { ...untouched, status: "passed over", problems: [warning] };
      const rest = reviewScript(
        { ...script, blocks, text: only(blocks, script.text) },
        settings,
        codebase,
        steps,
      );
      return { ...rest, problems: [warning, ...rest.problems] };
    }

    const draft = new Draft(script, file, settings, codebase);
    const matched = known?.([...draft.findings, ...draft.unsought]);
    const excused = new Set(draft.findings.filter((finding) => matched?.has(finding)));
    draft.silence(excused);
    const { findings } = draft;
    revise(draft);
    const problems = [
      ...comments.warnings,
      ...draft.problems,
      ...takeOverruns().map((overrun) => describeOverrun(overrun, script)),
    ];
    const { text: output, edits, findings: remaining } = draft;
    return { status: "checked", findings, output, edits, remaining, known: excused.size, problems };
  } catch (error) {
    const cause = error instanceof RuleCrash ? error.cause : error;
    return failed({ severity: "error", message: describeCrash(error, cause) });
  }
}

function describeCrash(error: unknown, cause: unknown): string {
  if (process.env.ITERFIX_DEBUG) console.error(cause);
  if (cause instanceof RangeError && cause.message.includes("call stack")) {
    return "it is nested too deeply to analyse; leave it out with --exclude";
  }
  const what = error instanceof RuleCrash ? error.message : "the review crashed";
  return `${what} (${causeOf(cause)}). ${PLEASE_REPORT}`;
}

function describeOverrun({ node, message }: Overrun, { path }: Script): Problem {
  return {
    severity: "warning",
    position: node && scriptOf(node).path === path ? node.getStart() : undefined,
    message,
  };
}
