import { failure, type FileResult } from "../engine/results.js";
import { causeOf } from "../workspace/errors.js";
import type { Inputs } from "./inputs.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Ctrl-C takes effect between two files, so that it leaves no temporary file behind. */
export async function saveAll(results: FileResult[], inputs: Inputs): Promise<FileResult[]> {
  if (!results.some(({ change }) => change)) return results;
  const stop = (signal: string): boolean => process.kill(process.pid, signal);
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  const saved: FileResult[] = [];
  for (const result of results) {
    saved.push(save(result, inputs));
    if (result.change) await new Promise(setImmediate);
  }
  for (const signal of STOP_SIGNALS) process.off(signal, stop);
  return saved;
}

/** A result keeps its change only if that was made. */
function save(result: FileResult, inputs: Inputs): FileResult {
  try {
    if (result.change) inputs.save(result.path, result.change);
    return result;
  } catch (error) {
    const { problems } = failure(result.path, `not written: ${causeOf(error)}`);
    return {
      ...result,
      change: undefined,
      patch: undefined,
      remaining: result.findings,
      problems: [...result.problems, ...problems],
    };
  }
}
