// Many files, each to its result, in order. The command line and the API both run this.
import { causeOf, InputError } from "../workspace/errors.js";
import { readBytes, sourceOf, type Source } from "../workspace/sources.js";
import type { ConfigProblem } from "../workspace/tsconfig.js";
import { digestOf } from "../workspace/write.js";
import { Cache } from "./cache/cache.js";
import { Layouts } from "./cache/layouts.js";
import { FileReviewer, type Task } from "./file-reviewer.js";
import type { Inputs } from "./inputs.js";
import { laidOut } from "./lay-out.js";
import type { ReviewPlan } from "./plan.js";
import { failure, remark, type FileResult } from "./results.js";
import type { FileTask } from "./review-source.js";
import { claimed, prepare, startThread, threadsFor, type Share } from "./shares.js";

export interface Job extends Pick<FileTask, "rewrites" | "revise"> {
  usesCache: boolean;
  /** Report what the baseline knows, too. */
  ignoresBaseline?: boolean;
  /** V8's flags for work that is shared among threads. Only for a process of our own. */
  flagsForThreads?(threads: number): string;
}

/** A result, and for one with edits, the text to which they apply. */
export interface Reviewed {
  result: FileResult;
  source?: Source;
}

export async function* reviewFiles(plan: ReviewPlan, inputs: Inputs, job: Job): AsyncGenerator<Reviewed> {
  const warned = new Set<string>();
  function* warnOnce(problems: ConfigProblem[] = []): Generator<Reviewed> {
    for (const { path, message } of problems) {
      if (warned.has(path + message)) continue;
      warned.add(path + message);
      yield { result: remark(path, "unread", { severity: "warning", message }) };
    }
  }

  for (const { path, ...problem } of inputs.remarks)
    yield { result: remark(path, problem.severity === "error" ? "failed" : "unread", problem) };
  yield* warnOnce(plan.project?.flatMap(({ problems }) => problems));
  let layouts: Layouts | undefined;
  for await (const result of resultsOf(plan, inputs, job)) {
    yield* warnOnce(result.configProblems);
    const problems = inputs.named.has(result.path)
      ? [...(result.omissions ?? []), ...result.problems]
      : result.problems;
    if (result.edits && job.usesCache && !job.revise) layouts ??= new Layouts(plan.top);
    yield withSource({ ...result, problems }, inputs, layouts);
  }
  layouts?.save();
}

/** From the cache, this thread or another, whichever has the file. */
async function* resultsOf(plan: ReviewPlan, inputs: Inputs, job: Job): AsyncGenerator<FileResult> {
  const { rewrites, revise } = job;
  const tasks = inputs.files.map((path): Task => ({
    path,
    baseline: job.ignoresBaseline ? undefined : plan.baseline?.entriesFor(path),
  }));

  const setup = {
    settings: plan.settings,
    project: plan.project?.[0]?.path,
    rewrites,
    revise,
    keepsEvidence: job.usesCache && !revise,
  };
  const reviewer = new FileReviewer(setup, inputs.readBytes);
  const cache = setup.keepsEvidence ? new Cache(plan, rewrites, inputs, reviewer) : undefined;
  const results = (await cache?.find(tasks)) ?? tasks.map(() => undefined);
  const own: Share = { results: new Map() };
  const review = async (index: number): Promise<FileResult> => {
    const result = (results[index] = await reviewer.review(tasks[index] as Task));
    own.results.set(index, result);
    return result;
  };

  // Other threads can read only the disk, and ask nobody.
  const threads =
    inputs.readBytes === readBytes && !revise ? threadsFor(results.filter((result) => !result).length) : 1;
  const claims = new Int32Array(new SharedArrayBuffer(4 * tasks.length));
  claims.set(results.map((result) => (result ? 1 : 0)));
  const flags = threads > 1 ? job.flagsForThreads?.(threads) : undefined;
  const assignment = {
    setup,
    tasks,
    claims,
    threads,
    flags,
    ready: new Int32Array(new SharedArrayBuffer(4)),
  };
  const others = Array.from({ length: threads - 1 }, (_, n) => startThread({ ...assignment, thread: n + 1 }));
  try {
    await prepare(assignment, reviewer);
    let given = 0;
    for (const index of claimed({ ...assignment, thread: 0 })) {
      await review(index);
      for (let result; (result = results[given]); given++) yield result;
    }
    const shares = await Promise.all(others.map(({ share }) => share));
    for (const share of shares) for (const [index, result] of share.results) results[index] = result;
    for (; given < tasks.length; given++) yield results[given] ?? (await review(given));
    cache?.add([{ ...own, evidence: reviewer.evidence() }, ...shares], tasks);
  } finally {
    for (const thread of others) thread.stop();
  }
}

function withSource(result: FileResult, inputs: Inputs, layouts: Layouts | undefined): Reviewed {
  const { path, edits, digest } = result;
  if (!edits) return { result };
  try {
    const bytes = inputs.readBytes(path);
    if (digestOf(bytes) !== digest)
      throw new InputError("not written: it changed after it was read; run iterfix again");
    const source = sourceOf(path, bytes);
    return { result: laidOut(result, source, layouts), source };
  } catch (error) {
    return { result: failure(path, causeOf(error)) };
  }
}
