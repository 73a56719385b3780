// One script, from its text to its findings and its rewritten text. Importing this loads the compiler.
import { ts } from "ts-morph";
import type { Codebase } from "../analysis/codebase.js";
import type { Script } from "../analysis/host.js";
import { allNodes } from "../analysis/node-index.js";
import { BrokenBody } from "../analysis/tree/pieces.js";
import type { Edit } from "../rewrite/edit.js";
import { causeOf } from "../workspace/errors.js";
import { shareCompiler } from "../workspace/libraries.js";
import { Draft } from "./draft.js";
import { PLEASE_REPORT, type PlainFinding, type Problem } from "./findings.js";
import { IgnoreComments } from "./ignore-comments.js";
import { RuleCrash } from "./run-rules.js";
import { isWorthParsing } from "./screening.js";
import type { Settings } from "./settings.js";
import { describeSyntaxError, firstSyntaxError } from "./syntax.js";

export { Codebase } from "../analysis/codebase.js";

shareCompiler(ts);

export interface Review {
  /** On the original text. */
  findings: PlainFinding[];
  /** The text after all passes, and the sorted edits that lead there from the original. */
  output: string;
  edits: Edit[];
  /** On `output`. */
  remaining: PlainFinding[];
  problems: Problem[];
}

export interface ReviewSteps {
  /** Picks the findings that are known already, and so neither reported nor fixed. */
  known?(findings: readonly PlainFinding[]): ReadonlySet<PlainFinding>;
  /** Applies fixes. By default, all of them. */
  revise?(draft: Draft): void;
  /** Whether to parse every function even if nothing is found. */
  checksSyntax?: boolean;
}

export function reviewScript(
  script: Script,
  settings: Settings,
  codebase: Codebase,
  steps: ReviewSteps = {},
): Review {
  const { known, revise = (draft) => draft.finish(), checksSyntax } = steps;
  const untouched: Review = { findings: [], output: script.text, edits: [], remaining: [], problems: [] };
  try {
    if (!isWorthParsing(script, settings, codebase.host)) return untouched;
    const file = codebase.parse(script);
    const comments = new IgnoreComments(file);
    if (comments.silencesFile) return untouched;
    const syntaxError = firstSyntaxError(file);
    if (syntaxError) return { ...untouched, problems: [describeSyntaxError(script, syntaxError)] };

    const draft = new Draft(script, file, settings, codebase);
    // A file with a syntax error anywhere gets no finding and no rewrite.
    if (checksSyntax || draft.findings.length > 0) allNodes(file);
    if (known) draft.silence(known(draft.findings));
    const { findings } = draft;
    revise(draft);
    const problems = [...comments.warnings(), ...draft.problems];
    return { findings, output: draft.text, edits: draft.edits, remaining: draft.findings, problems };
  } catch (error) {
    const cause = error instanceof RuleCrash ? error.cause : error;
    if (cause instanceof BrokenBody) {
      codebase.distrust(cause.script);
      return reviewScript(script, settings, codebase, steps);
    }
    return { ...untouched, problems: [{ severity: "error", message: describeCrash(error, cause) }] };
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
