// What a worker thread runs.
import { parentPort, workerData } from "node:worker_threads";
import { useCodeCache } from "../workspace/code-cache.js";
import { readBytes } from "../workspace/sources.js";
import { FileReviewer, type Task } from "./file-reviewer.js";
import { claimed, prepare, type Assignment, type Share } from "./shares.js";

async function work(assignment: Assignment): Promise<Share> {
  const reviewer = new FileReviewer(assignment.setup, readBytes);
  await prepare(assignment, reviewer);
  const results: Share["results"] = new Map();
  for (const index of claimed(assignment))
    results.set(index, await reviewer.review(assignment.tasks[index] as Task));
  return { results, evidence: reviewer.evidence() };
}

useCodeCache({ writes: false });
void work(workerData as Assignment).then((share) => parentPort?.postMessage(share));
