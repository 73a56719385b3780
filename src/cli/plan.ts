// What a run of the command line is to do, beyond what every front end plans.
import type { Choice } from "../engine/choices.js";
import { planReview, type ReviewPlan } from "../engine/plan.js";
import type { Options } from "./options.js";

export interface Plan extends ReviewPlan {
  options: Options;
  writes: boolean;
  /** What stdout carries, if anything. */
  format?: Choice<"format">;
}

export function makePlan(options: Options, cwd: string): Plan {
  const writes = options.write || options.interactive;
  const usualFormat = options.check ? "text" : writes ? undefined : "diff";
  const stdoutIsTaken = options.updateBaseline || (writes && options.stdinFilename !== undefined);
  const format = options.format ?? (stdoutIsTaken ? undefined : usualFormat);
  return { ...planReview(options, cwd), options, writes, format };
}
