import type { FileResult, LocatedFinding } from "../../engine/results.js";

/** Gets each file's result in order, after any writing. */
export interface Reporter {
  file(result: FileResult): void;
  end?(): void;
}

/** For formats that have one field for all that is said of a finding. */
export const fullMessage = ({ message, fix, whyNoFix }: LocatedFinding): string =>
  message +
  (whyNoFix ? `\nNo fix: ${whyNoFix}` : "") +
  (fix?.whyUnsafe ? `\nUnsafe fix: ${fix.whyUnsafe}` : "");
