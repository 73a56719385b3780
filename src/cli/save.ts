import { failure } from "../engine/results.js";
import { causeOf } from "../workspace/errors.js";
import type { Store } from "./inputs.js";
import type { Outcome } from "./reporters/reporter.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Ctrl-C takes effect between two files, so that it leaves no temporary file behind. */
export async function saveAll(results: Outcome[], store: Store): Promise<Outcome[]> {
  if (!results.some(({ edits }) => edits)) return results;
  const stop = (signal: string): boolean => process.kill(process.pid, signal);
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  const saved: Outcome[] = [];
  for (const result of results) {
    saved.push(save(result, store));
    if (result.edits) await new Promise(setImmediate);
  }
  for (const signal of STOP_SIGNALS) process.off(signal, stop);
  return saved;
}

/** A result keeps its edits only if they were made. */
function save(result: Outcome, store: Store): Outcome {
  try {
    if (result.edits) store.save(result);
    return result;
  } catch (error) {
    const { problems } = failure(result.path, `not written: ${causeOf(error)}`);
    return {
      ...result,
      edits: undefined,
      patch: undefined,
      remaining: result.findings,
      problems: [...result.problems, ...problems],
    };
  }
}
