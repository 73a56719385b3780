// One file, from its text to its result. It writes nothing, and no result depends on another file's.
import type { Codebase } from "../analysis/project/codebase.js";
import { applyEdits } from "../rewrite/edit.js";
import { encode } from "../workspace/encoding.js";
import type { Source } from "../workspace/sources.js";
import { knownAmong, type BaselineEntry } from "./baseline.js";
import type { Draft } from "./draft.js";
import { Lines } from "./lines.js";
import { emptyResult, locateFinding, locateProblem, type FileResult } from "./results.js";
import { reviewScript } from "./review.js";
import type { Settings } from "./settings.js";

// These need the compiler too, and are loaded with it.
export { Codebase } from "../analysis/project/codebase.js";
export { Witness } from "./cache/witness.js";

export interface FileTask {
  settings: Settings;
  /** Whether fixes are worked out to the end. A mere list of findings needs one pass only. */
  rewrites: boolean;
  baseline?: readonly BaselineEntry[];
  /** Applies fixes to the draft, in place of applying them all. */
  revise?(draft: Draft, source: Source): void;
}

export function reviewSource(source: Source, task: FileTask, codebase: Codebase): FileResult {
  const { text, encoding, script } = source;
  const review = reviewScript(script, task.settings, codebase, {
    known: (findings) => knownAmong(findings, task.baseline ?? [], text),
    revise(draft) {
      if (task.revise) task.revise(draft, source);
      else if (task.rewrites) draft.finish();
    },
  });
  const { findings, remaining, edits, problems, status, known } = review;
  const result = { ...emptyResult(script.path, status), known };
  if (findings.length + problems.length === 0) return result;
  const lines = new Lines(text);
  const doubt =
    encoding.charset === "windows-1252"
      ? " Its encoding may be the cause: it is not UTF-8, and was read as Windows-1252."
      : "";
  result.problems = problems.map((problem) =>
    locateProblem(
      problem.severity === "error" ? { ...problem, message: problem.message + doubt } : problem,
      lines,
    ),
  );
  result.findings = result.remaining = findings.map((finding) => locateFinding(finding, lines));
  const output = applyEdits(text, edits);
  if (output === text) return result;

  // A fix that the file's encoding cannot hold must fail in a dry run too.
  encode({ encoding, text: output });
  const newLines = new Lines(output);
  return { ...result, remaining: remaining.map((finding) => locateFinding(finding, newLines)), edits };
}
