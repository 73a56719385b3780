// A run: review every file, then write, report, and choose the exit code.
import { exactPatch, readablePatch } from "../engine/patch.js";
import { reviewFiles, type Job, type Reviewed } from "../engine/review-files.js";
import { useCodeCache } from "../workspace/code-cache.js";
import { concerning, InputError } from "../workspace/errors.js";
import { relativeName } from "../workspace/paths.js";
import { formatterFor } from "../workspace/prettier.js";
import { openStore } from "./inputs.js";
import { Dialogue } from "./interactive.js";
import { counted, printable, stderr, stdout } from "./output.js";
import type { Plan } from "./plan.js";
import { Progress } from "./progress.js";
import { createReporter } from "./reporters/index.js";
import type { Outcome } from "./reporters/reporter.js";
import { saveAll } from "./save.js";
import { Tally } from "./tally.js";
import { flagsForThreads, tuneIfLarge } from "./tuning.js";

export async function run(plan: Plan): Promise<number> {
  const { options, writes, format } = plan;
  useCodeCache({ writes: true });
  const store = openStore(plan);
  const dialogue = options.interactive ? new Dialogue() : undefined;
  const progress = new Progress(store.files.length);
  const reporter = createReporter(plan);
  const tally = new Tally(plan);
  function report(result: Outcome): void {
    if (result.findings.length + result.problems.length > 0) progress.clear();
    tally.add(result);
    reporter.file(result);
  }
  const job: Job = {
    // A fix is shown only once its result has been parsed.
    rewrites: writes || format === "diff" || format === "sarif",
    usesCache: options.cache && options.stdinFilename === undefined,
    ignoresBaseline: options.updateBaseline,
    flagsForThreads,
    revise:
      dialogue &&
      ((draft, { script: { path }, text }) => {
        progress.clear();
        dialogue.revise(draft, relativeName(plan.cwd, path), text, formatterFor(path, text));
      }),
  };

  // Nothing is written until all is reviewed: a file must be judged by what its imports were in a dry run.
  const waiting: Outcome[] = [];
  let count = 0;
  for await (const reviewed of reviewFiles(plan, store, job)) {
    const result = { ...reviewed.result, patch: patchOf(reviewed, plan) };
    if (options.updateBaseline && ["checked", "passed over"].includes(result.status))
      plan.baseline?.update(result.path, result.findings, plan.settings);
    if (writes) waiting.push(result);
    else report(result);
    if (stdout.isClosed && !options.check && !options.updateBaseline) return tally.exitCode;
    if (dialogue?.hasQuit) break;
    if (result.status !== "unread") progress.advance();
    if (++count % 40 === 0) tuneIfLarge(store.files.length);
  }
  progress.clear();
  if (dialogue?.wentUnanswered) throw new InputError("--interactive needs a terminal, or answers on stdin");
  for (const result of await saveAll(waiting, store)) report(result);
  store.close?.();
  reporter.end?.();
  if (options.updateBaseline) saveBaseline(plan);
  else stderr.write(tally.summary());
  return tally.exitCode;
}

function patchOf({ result: { path, edits }, source }: Reviewed, { format, top }: Plan): Outcome["patch"] {
  if (format !== "diff" || !edits || !source) return undefined;
  const name = relativeName(top, path);
  return stdout.isTerminal ? readablePatch(name, source.text, edits) : exactPatch(name, source, edits);
}

function saveBaseline({ baseline, cwd }: Plan): void {
  if (!baseline) return;
  const name = relativeName(cwd, baseline.path);
  const count = concerning(name, () => baseline.save());
  stderr.write(`${printable(name)} now holds ${counted(count, "known finding")}.\n`);
}
