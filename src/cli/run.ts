// A run: review every file, then write, report, and choose the exit code.
import { FileReviewer, type FileTask, type Job } from "../engine/file-reviewer.js";
import { laidOut } from "../engine/lay-out.js";
import { emptyResult, failure, type FileResult } from "../engine/results.js";
import { concerning, InputError } from "../workspace/errors.js";
import { createHost } from "../workspace/host.js";
import { relativeName } from "../workspace/paths.js";
import { formatterFor } from "../workspace/prettier.js";
import type { ConfigProblem } from "../workspace/tsconfig.js";
import { openInputs, type Inputs } from "./inputs.js";
import { Dialogue } from "./interactive.js";
import { counted, printable, stderr, stdout } from "./output.js";
import type { Plan } from "./plan.js";
import { Progress } from "./progress.js";
import { createReporter } from "./reporters/index.js";
import { saveAll } from "./save.js";
import { Tally } from "./tally.js";

export async function run(plan: Plan): Promise<number> {
  const inputs = openInputs(plan);
  const dialogue = plan.options.interactive ? new Dialogue() : undefined;
  const reporter = createReporter(plan);
  const tally = new Tally(plan);
  function report(result: FileResult): void {
    tally.add(result);
    reporter.file(result);
  }

  // Nothing is written until all is reviewed: a file must be judged by what its imports were in a dry run.
  const waiting: FileResult[] = [];
  for await (const result of reviewAll(plan, inputs, dialogue)) {
    if (plan.options.updateBaseline && result.status !== "failed") {
      plan.baseline?.update(result.path, result.findings, plan.settings);
    }
    if (plan.writes) waiting.push(result);
    else report(result);
    if (stdout.isClosed && !plan.options.check && !plan.options.updateBaseline) return tally.exitCode;
  }
  if (dialogue?.wentUnanswered) throw new InputError("--interactive needs a terminal, or answers on stdin");
  for (const result of await saveAll(waiting, inputs)) report(result);
  inputs.close?.();
  reporter.end?.();
  if (plan.options.updateBaseline) saveBaseline(plan);
  else stderr.write(tally.summary());
  return tally.exitCode;
}

async function* reviewAll(plan: Plan, inputs: Inputs, dialogue?: Dialogue): AsyncGenerator<FileResult> {
  const host = createHost({ project: plan.project?.[0]?.path, readBytes: inputs.readBytes });
  const reviewer = new FileReviewer(jobFor(plan), host);
  const progress = new Progress(inputs.files.length);
  const warned = new Set<string>();
  function* warnOnce(problems: ConfigProblem[]): Generator<FileResult> {
    for (const { path, message } of problems) {
      if (warned.has(path + message)) continue;
      warned.add(path + message);
      progress.clear();
      yield { ...emptyResult(path, "passed over"), problems: [{ severity: "warning", message }] };
    }
  }

  for (const { path, message } of inputs.failures) yield failure(path, message);
  yield* warnOnce(plan.project?.flatMap(({ problems }) => problems) ?? []);
  for (const path of inputs.files) {
    if (dialogue?.hasQuit) break;
    const task: FileTask = { path };
    if (!plan.options.updateBaseline) task.baseline = plan.baseline?.entriesFor(path);
    if (dialogue) {
      task.revise = (draft, source) => {
        progress.clear();
        dialogue.revise(draft, relativeName(plan.cwd, path), source, formatterFor(path, source));
      };
    }
    const result = laidOut(reviewer.review(task), jobFor(plan), inputs.readBytes);
    if (result.status === "parsed")
      yield* warnOnce(host.configProblems(path).filter(({ isMild }) => !isMild));
    if (result.findings.length + result.problems.length > 0) progress.clear();
    yield result;
    progress.advance();
  }
  progress.clear();
}

function jobFor({ settings, writes, format, top }: Plan): Job {
  return {
    settings,
    // A fix is shown only once its result has been parsed.
    rewrites: writes || format === "diff" || format === "sarif",
    patch: format === "diff" ? { kind: stdout.isTerminal ? "readable" : "exact", top } : undefined,
  };
}

function saveBaseline({ baseline, cwd }: Plan): void {
  if (!baseline) return;
  const name = relativeName(cwd, baseline.path);
  const count = concerning(name, () => baseline.save());
  stderr.write(`${printable(name)} now holds ${counted(count, "known finding")}.\n`);
}
