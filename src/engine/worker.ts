// The entry of a worker thread.
import { parentPort, workerData } from "node:worker_threads";
import { createHost } from "../workspace/host.js";
import { FileReviewer, type FileTask } from "./file-reviewer.js";
import { type Assignment, type Batch, claim } from "./team.js";

async function work({ job, project, tasks, claims, start }: Assignment): Promise<void> {
  const reviewer = new FileReviewer(job, createHost({ project }));
  const batch: Batch = [];
  for (let step = 0; step < tasks.length; step++) {
    // Past the end, it turns to the part before its own, from the back.
    const index = start + step < tasks.length ? start + step : tasks.length - 1 - step;
    if (claim(claims, index)) batch.push([index, await reviewer.review(tasks[index] as FileTask)]);
  }
  parentPort?.postMessage(batch);
}

void work(workerData as Assignment);
