// The library. It never prints, exits or writes a source file.
import { resolve } from "node:path";
import { Codebase } from "../analysis/project/codebase.js";
import { findInputs } from "../engine/inputs.js";
import { laidOut } from "../engine/lay-out.js";
import type { ReviewPlan } from "../engine/plan.js";
import type { Report } from "../engine/report-types.js";
import { reportOf } from "../engine/report.js";
import { remark, type FileResult } from "../engine/results.js";
import { reviewFiles } from "../engine/review-files.js";
import { reviewSource } from "../engine/review-source.js";
import { applyEdits } from "../rewrite/edit.js";
import { asDecoded, asString, withOwnLineEnds } from "../workspace/encoding.js";
import { InputError } from "../workspace/errors.js";
import { exclusion } from "../workspace/globs.js";
import { createHost } from "../workspace/host.js";
import { relativeName } from "../workspace/paths.js";
import { sourceFrom, whyNotSource, type Source } from "../workspace/sources.js";
import { isInForeignFolder } from "../workspace/walk.js";
import { hostOf } from "./morph-host.js";
import { planFrom } from "./options.js";
import type {
  Change,
  MorphProject,
  Options,
  ReviewOptions,
  ReviewResult,
  TextOptions,
  TextResult,
} from "./types.js";

export type { FileProblem, Finding, Report } from "../engine/report-types.js";
export type { RuleName } from "../transforms/catalog.js";
export type { Change, Options, ReviewOptions, ReviewResult, TextOptions, TextResult } from "./types.js";

/** Reviews files as the command line does, and writes nothing. */
export async function review(given: ReviewOptions = {}): Promise<ReviewResult> {
  const { plan, options } = planFrom(given, ["paths", "staged", "since", "cache"]);
  if (options.staged && options.since) throw new InputError('"staged" cannot be used with "since"');
  const results: FileResult[] = [];
  const changes: Change[] = [];
  // An empty list, as from a filter that left nothing, must not mean everything.
  if (options.paths?.length === 0) return { ...reportOf([], plan.cwd), changes };
  const inputs = findInputs(plan, { ...options, paths: options.paths ?? [] });
  const job = { rewrites: true, usesCache: options.cache ?? true };
  for await (const { result, source } of reviewFiles(plan, inputs, job)) {
    results.push(result);
    if (source)
      changes.push({
        file: relativeName(plan.cwd, result.path),
        before: asString(source),
        after: outputOf(source, result),
      });
  }
  return { ...reportOf(results, plan.cwd), changes };
}

/** Reviews a text as if it were the file `filename`. */
export function reviewText(text: string, given: TextOptions): TextResult {
  if (typeof text !== "string") throw new InputError("the text must be a string");
  const { plan, options } = planFrom(given ?? {}, ["filename"]);
  if (options.filename === undefined)
    throw new InputError('"filename" is needed, as in { filename: "a.ts" }');
  const source = sourceFrom(resolve(plan.cwd, options.filename), asDecoded(text));
  const { path } = source.script;
  const why = exclusion(plan.exclude)(path) ? "it is excluded" : (whyNotSource(path) ?? source.notCode);
  const result: FileResult = why
    ? remark(path, "passed over", { severity: "note", message: `passed over: ${why}` })
    : rewritten(source, plan, new Codebase(createHost({ project: plan.project?.[0]?.path })));
  return { ...reportOf([result], plan.cwd), output: outputOf(source, result) };
}

/** Applies the fixes to the files of a ts-morph `Project`, and does not save them. Their nodes are forgotten. */
export function transformProject(project: MorphProject, given: Options = {}): Report {
  if (typeof project?.getSourceFiles !== "function" || typeof project.getFileSystem !== "function")
    throw new InputError("the project must be a ts-morph Project");
  const { plan } = planFrom(given, []);
  const codebase = new Codebase(hostOf(project));
  const isExcluded = exclusion(plan.exclude);
  // Nothing is edited until all is reviewed, so that no answer depends on the order of the files.
  const reviews = project.getSourceFiles().flatMap((file) => {
    const path = resolve(file.getFilePath());
    if (whyNotSource(path) || isExcluded(path) || isInForeignFolder(relativeName(plan.cwd, path))) return [];
    const source = sourceFrom(path, asDecoded(file.getFullText()));
    return source.notCode ? [] : { file, source, result: rewritten(source, plan, codebase) };
  });
  for (const { file, source, result } of reviews) {
    file.applyTextChanges(
      (result.edits ?? []).map(({ start, end, text }) => ({
        span: { start, length: end - start },
        newText: withOwnLineEnds(text, source.encoding),
      })),
    );
  }
  return reportOf(
    reviews.map(({ result }) => result),
    plan.cwd,
  );
}

function rewritten(source: Source, { settings, baseline }: ReviewPlan, codebase: Codebase): FileResult {
  const task = { settings, rewrites: true, baseline: baseline?.entriesFor(source.script.path) };
  return laidOut(reviewSource(source, task, codebase), source);
}

const outputOf = ({ text, encoding }: Source, { edits = [] }: FileResult): string =>
  asString({ text: applyEdits(text, edits), encoding });
