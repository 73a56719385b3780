// Many files, each to its result, in order. The command line and the API both run this.
import { causeOf, InputError } from "../workspace/errors.js";
import { diskFiles } from "../workspace/files.js";
import { createHost } from "../workspace/host.js";
import { sourceOf, type Source } from "../workspace/sources.js";
import type { ConfigProblem } from "../workspace/tsconfig.js";
import { digestOf } from "../workspace/write.js";
import { FileReviewer } from "./file-reviewer.js";
import type { Inputs } from "./inputs.js";
import { laidOut } from "./lay-out.js";
import type { ReviewPlan } from "./plan.js";
import { emptyResult, failure, type FileResult } from "./results.js";
import type { FileTask } from "./review-source.js";

export interface Job extends Pick<FileTask, "rewrites" | "revise"> {
  /** Report what the baseline knows, too. */
  ignoresBaseline?: boolean;
}

/** A result, and for one with edits, the text to which they apply. */
export interface Reviewed {
  result: FileResult;
  source?: Source;
}

export async function* reviewFiles(plan: ReviewPlan, inputs: Inputs, job: Job): AsyncGenerator<Reviewed> {
  const host = createHost({ project: plan.project?.[0]?.path, files: diskFiles(inputs.readBytes) });
  const reviewer = new FileReviewer(host);
  const warned = new Set<string>();
  function* warnOnce(problems: ConfigProblem[] = []): Generator<Reviewed> {
    for (const { path, message } of problems) {
      if (warned.has(path + message)) continue;
      warned.add(path + message);
      yield { result: { ...emptyResult(path, "unread"), problems: [{ severity: "warning", message }] } };
    }
  }

  for (const { path, ...problem } of inputs.remarks) {
    yield {
      result: {
        ...emptyResult(path, problem.severity === "error" ? "failed" : "unread"),
        problems: [problem],
      },
    };
  }
  yield* warnOnce(plan.project?.flatMap(({ problems }) => problems));
  for (const path of inputs.files) {
    const baseline = job.ignoresBaseline ? undefined : plan.baseline?.entriesFor(path);
    const result = await reviewer.review(path, { ...job, settings: plan.settings, baseline });
    yield* warnOnce(result.configProblems);
    const problems = inputs.named.has(path)
      ? [...(result.omissions ?? []), ...result.problems]
      : result.problems;
    yield withSource({ ...result, problems }, inputs);
  }
}

function withSource(result: FileResult, inputs: Inputs): Reviewed {
  const { path, edits, digest } = result;
  if (!edits) return { result };
  try {
    const bytes = inputs.readBytes(path);
    if (digestOf(bytes) !== digest) throw new InputError("not written: it changed after it was read; run iterfix again");
    const source = sourceOf(path, bytes);
    return { result: laidOut(result, source), source };
  } catch (error) {
    return { result: failure(path, causeOf(error)) };
  }
}
