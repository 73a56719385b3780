// Shares files out among threads. Each takes the next one that nobody has claimed, so none waits for another.
import { availableParallelism, totalmem } from "node:os";
import { join } from "node:path";
import type { Worker } from "node:worker_threads";
import { packageRoot } from "../workspace/own-package.js";
import type { Evidence } from "./cache/evidence.js";
import type { FileReviewer, Setup, Task } from "./file-reviewer.js";
import type { FileResult } from "./results.js";

/** What one thread has done, by the tasks' indices. */
export interface Share {
  results: Map<number, FileResult>;
  evidence?: Evidence;
}

export interface Assignment {
  setup: Setup;
  tasks: readonly Task[];
  claims: Int32Array;
  thread: number;
  threads: number;
  /** For V8, and how many threads are ready for them. */
  flags: string | undefined;
  ready: Int32Array;
}

/** A thread must load and warm up the compiler, which takes as long as this many files do. */
const FILES_PER_THREAD = 500;
const MOST_THREADS = 4;
const BYTES_PER_THREAD = 1 << 30;
/** Gives the same depth as the main thread's, so that a file is too deep for all threads or for none. */
const STACK_MB = 1.15;
/** Node 20's default. That of later versions is four times as much, and no faster here. */
const YOUNG_HEAP_MB = 48;

export function threadsFor(files: number): number {
  const wanted = Number(process.env.ITERFIX_THREADS);
  if (wanted >= 1) return Math.min(Math.floor(wanted), availableParallelism() * 2);
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const most = Math.min(
    files / FILES_PER_THREAD,
    availableParallelism(),
    memory / BYTES_PER_THREAD,
    MOST_THREADS,
  );
  return Math.max(1, Math.floor(most));
}

/** The last thread to load the compiler sets the flags, since they void the cached code of whatever loads later. */
export async function prepare(
  { flags, ready, threads }: Omit<Assignment, "thread">,
  reviewer: FileReviewer,
): Promise<void> {
  if (!flags) return;
  await reviewer.compiler();
  if (Atomics.add(ready, 0, 1) === threads - 1) process.getBuiltinModule("node:v8").setFlagsFromString(flags);
}

/** Neighbours import the same files, so a thread keeps to its own stretch; two of them work towards each other. */
export function* claimed({ tasks: { length }, claims, thread, threads }: Assignment): Generator<number> {
  const step = thread % 2 === 0 ? 1 : -1;
  const start = Math.floor((length * (thread + (thread % 2))) / threads) - (thread % 2);
  for (let count = 0; count < length; count++) {
    const index = (start + step * count + length) % length;
    if (Atomics.exchange(claims, index, 1) === 0) yield index;
  }
}

/** A thread that fails gives an empty share, and the main thread does its files. */
export function startThread(assignment: Assignment): { share: Promise<Share>; stop(): void } {
  let worker: Worker | undefined;
  const share = new Promise<Share>((done, fail) => {
    const resourceLimits = { stackSizeMb: STACK_MB, maxYoungGenerationSizeMb: YOUNG_HEAP_MB };
    const options = { workerData: assignment, execArgv: [], resourceLimits };
    worker = new (process.getBuiltinModule("node:worker_threads").Worker)(
      join(packageRoot(), "dist/thread.cjs"),
      options,
    );
    worker.on("message", done).on("error", fail).on("exit", fail);
  });
  return { share: share.catch(() => ({ results: new Map() })), stop: () => void worker?.terminate() };
}
