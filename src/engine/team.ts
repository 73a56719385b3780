// Shares a large run among threads. Each starts at its own part of the list, where imports stay close together,
// and then takes whatever nobody has claimed.
import { join } from "node:path";
import type { Worker } from "node:worker_threads";
import { loadOs, loadWorkerThreads } from "../workspace/libraries.js";
import type { FileReviewer, FileTask, Job } from "./file-reviewer.js";
import type { FileResult } from "./results.js";

/** What a worker is told. */
export interface Assignment {
  job: Job;
  /** The tsconfig that serves for every file. */
  project?: string;
  tasks: FileTask[];
  /** One cell for each task, shared by all threads. */
  claims: Int8Array;
  start: number;
}

/** Results, by the place of their task. */
export type Batch = [number, FileResult][];

/** A thread costs start-up time and memory, which fewer files do not repay. */
const FILES_PER_THREAD = 1500;
const MOST_THREADS = 4;

export const claim = (claims: Int8Array, index: number): boolean => Atomics.exchange(claims, index, 1) === 0;

export function threadsFor(fileCount: number): number {
  const wanted = Math.min(Math.floor(fileCount / FILES_PER_THREAD), MOST_THREADS);
  return wanted < 2 ? 1 : Math.min(wanted, loadOs().availableParallelism());
}

/** Yields the results in the order of the tasks, which must be files on the disk. */
export async function* reviewTogether(
  reviewer: FileReviewer,
  shared: Pick<Assignment, "job" | "project" | "tasks">,
  threads: number,
): AsyncGenerator<FileResult> {
  const { tasks } = shared;
  const claims = new Int8Array(new SharedArrayBuffer(tasks.length));
  const results = new Map<number, FileResult>();
  const workers = Array.from({ length: threads - 1 }, (_, n) =>
    startWorker({ ...shared, claims, start: Math.floor((tasks.length * (n + 1)) / threads) }, results),
  );
  try {
    let next = 0;
    for (const [index, task] of tasks.entries()) {
      if (claim(claims, index)) results.set(index, await reviewer.review(task));
      for (let result; (result = results.get(next)); results.delete(next++)) yield result;
    }
    await Promise.all(workers.map(({ ended }) => ended));
    // What a worker claimed and did not finish, as when it ran out of memory, is done here.
    for (; next < tasks.length; next++)
      yield results.get(next) ?? (await reviewer.review(tasks[next] as FileTask));
  } finally {
    for (const { worker } of workers) void worker.terminate();
  }
}

function startWorker(
  workerData: Assignment,
  results: Map<number, FileResult>,
): { worker: Worker; ended: Promise<void> } {
  // The main thread's stack size, so that a deeply nested file fares the same in either.
  const options = { workerData, resourceLimits: { stackSizeMb: 1.15 } };
  const worker = new (loadWorkerThreads().Worker)(join(import.meta.dirname, "worker.cjs"), options);
  const ended = new Promise<void>((resolve) => {
    worker.on("error", () => resolve());
    worker.on("exit", () => resolve());
    worker.on("message", (batch: Batch) => {
      for (const [index, result] of batch) results.set(index, result);
      resolve();
    });
  });
  return { worker, ended };
}
