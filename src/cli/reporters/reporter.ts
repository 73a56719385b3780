import type { FileResult } from "../../engine/results.js";

export interface Outcome extends FileResult {
  /** Bytes for git, or text for a person. */
  patch?: Uint8Array | string;
}

/** Gets each file's outcome in order, after any writing. */
export interface Reporter {
  file(outcome: Outcome): void;
  end?(): void;
}
