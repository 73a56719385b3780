import type { RuleName } from "../transforms/catalog.js";

/**
 * For each rule of the first release, the other rules under which one of its findings may once have been reported.
 * Leave a later rule out: any name may have stood for it.
 */
export const formerNames: Partial<Record<RuleName, readonly string[]>> = {
  "erase-in-loop": ["indirect-erase", "live-collection"],
  "indirect-erase": ["erase-in-loop", "live-collection", "insert-in-loop"],
  "live-collection": ["erase-in-loop", "indirect-erase", "insert-in-loop"],
  "insert-in-loop": ["erase-in-loop", "indirect-erase", "live-collection"],
  "unchecked-erase": ["erase-in-loop", "indirect-erase", "stale-index"],
  "stale-index": ["erase-in-loop", "unchecked-erase"],
  "quadratic-erase": ["erase-in-loop", "indirect-erase", "unchecked-erase"],
  "find-then-insert": ["racy-insert", "quadratic-erase"],
  "racy-insert": ["find-then-insert"],
};
