// One file, from its bytes to its result. It writes nothing, and no result depends on another file's.

import { Codebase } from "../analysis/project/codebase.js";
import { applyEdits, type Edit } from "../rewrite/edit.js";
import { decode, encode, type Decoded } from "../workspace/encoding.js";
import { causeOf } from "../workspace/errors.js";
import type { WorkspaceHost } from "../workspace/host.js";
import { relativeName } from "../workspace/paths.js";
import { isMinified, isOtherFormat, toScript } from "../workspace/sources.js";
import { digestOf } from "../workspace/write.js";
import { knownAmong, type BaselineEntry } from "./baseline.js";
import type { Draft } from "./draft.js";
import { Lines } from "./lines.js";
import { exactPatch, readablePatch } from "./patch.js";
import { emptyResult, failure, locateFinding, locateProblem, type FileResult } from "./results.js";
import { reviewScript, type Review } from "./review.js";
import type { Settings } from "./settings.js";

/** What is asked of every file in a run. */
export interface Job {
  settings: Settings;
  /** Whether fixes are worked out to the end. A mere list of findings needs one pass only. */
  rewrites: boolean;
  /** The patch to make, and the folder that its names are relative to. */
  patch?: { kind: "exact" | "readable"; top: string };
}

export interface FileTask {
  path: string;
  baseline?: readonly BaselineEntry[];
  /** Applies fixes to the draft of this source text, in place of applying them all. */
  revise?(draft: Draft, source: string): void;
}

export class FileReviewer {
  private readonly codebase: Codebase;

  constructor(
    private readonly job: Job,
    private readonly host: WorkspaceHost,
  ) {
    this.codebase = new Codebase(host);
  }

  review(task: FileTask): FileResult {
    try {
      return this.examine(task);
    } catch (error) {
      return failure(task.path, causeOf(error));
    }
  }

  private examine({ path, baseline, revise }: FileTask): FileResult {
    const { job, host } = this;
    const bytes = host.readBytes(path);
    if (isOtherFormat(path, bytes)) return emptyResult(path, "passed over");
    const source = decode(bytes);
    const script = toScript(path, source.text);
    if (isMinified(script.text)) return emptyResult(path, "passed over");

    const review = reviewScript(script, job.settings, this.codebase, {
      known: (findings) => knownAmong(findings, baseline ?? [], source.text),
      revise(draft) {
        if (revise) revise(draft, source.text);
        else if (job.rewrites) draft.finish();
      },
    });
    // The clone lets go of the file's text, which every slice of it would keep alive.
    return structuredClone({ ...this.resultOf(path, bytes, source, review), known: review.known });
  }

  private resultOf(path: string, bytes: Buffer, source: Decoded, review: Review): FileResult {
    const { findings, remaining, edits, problems } = review;
    const result = emptyResult(
      path,
      problems.some(({ severity }) => severity === "error") ? "failed" : "parsed",
    );
    if (findings.length + problems.length === 0) return result;
    const lines = new Lines(source.text);
    result.problems = problems.map((problem) => locateProblem(problem, lines));
    result.findings = result.remaining = findings.map((finding) => locateFinding(finding, lines));
    const output = applyEdits(source.text, edits);
    if (output === source.text) return result;

    // A fix that the file's encoding cannot hold must fail in a dry run too.
    encode({ ...source, text: output });
    const newLines = new Lines(output);
    return {
      ...result,
      remaining: remaining.map((finding) => locateFinding(finding, newLines)),
      change: { digest: digestOf(bytes), edits },
      patch: this.patchOf(path, source, edits),
    };
  }

  private patchOf(path: string, source: Decoded, edits: Edit[]): FileResult["patch"] {
    if (!this.job.patch) return undefined;
    const name = relativeName(this.job.patch.top, path);
    return this.job.patch.kind === "exact"
      ? exactPatch(name, source, edits)
      : readablePatch(name, source.text, edits);
  }
}

/** A file's bytes with edits of its text applied. */
export function editBytes(bytes: Buffer, edits: readonly Edit[]): Buffer {
  const { text, encoding } = decode(bytes);
  return encode({ text: applyEdits(text, edits), encoding });
}
