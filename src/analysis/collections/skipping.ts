// Whether a forward walk misses an element after a removal that a call makes.
import type { Change } from "../calls/changes.js";
import { writerOf } from "../project/operators.js";
import { enclosingRoutine } from "../project/routines.js";
import { referencesWithin, type Write, writesTo } from "../project/scope.js";
import { asStatement } from "../project/tree.js";
import { changeBy } from "../values/arithmetic.js";
import { type BodyPaths, passes, pathsThrough } from "./body-paths.js";
import { isByReference, type Walk } from "./walks.js";

/** `bodyPaths` must watch the change's call. */
export function skipsAfter(change: Change, walk: Walk, bodyPaths: BodyPaths | undefined): boolean {
  if (!bodyPaths) return isByReference(walk) && change.subject !== "last";
  const after = pathsThrough(change.node, bodyPaths);
  // `if (this.remove(x)) i--`: a path that holds the index back is taken to be the one that removed.
  if (after.length === 0 || !after.every(({ advance }) => advance > 0)) return false;
  // `if (this.remove(x)) break`, likewise.
  const isTested = change.action === "remove" && !asStatement(change.node);
  if (isTested && bodyPaths.leaving.some((bodyPath) => passes(bodyPath, change))) return false;
  const { counter, body, bound, node } = walk;
  // `if (at <= cursor) cursor--` in the function that removes.
  const isMovedInside = ({ name }: Write): boolean =>
    enclosingRoutine(name) !== enclosingRoutine(node) && (changeBy(name.parent)?.amount ?? 0) < 0;
  if (counter && writesTo(counter.index).some(isMovedInside)) return false;
  // A list that the index only writes to is not walked.
  if (bound === "fixed" && bodyPaths.reads.size === 0 && !change.isByIndex) return false;
  const readsElements = !counter || referencesWithin(counter.index, body).some((use) => !writerOf(use));
  if (change.subject === "last") return !readsElements && bound === "live";
  // `for (let done = 0; done < count; done++) this.removeFirst()` only counts.
  return readsElements || bound === "live";
}
