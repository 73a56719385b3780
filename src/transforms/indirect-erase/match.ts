import type { ts } from "ts-morph";
import type { Change } from "../../analysis/calls/changes.js";
import { isBlocked } from "../../analysis/calls/conditions.js";
import type { Frame } from "../../analysis/calls/roles.js";
import { isCopiedOnWrite, type Target } from "../../analysis/calls/target.js";
import { arrayRecognizer, mutationRecognizer } from "../../analysis/collections/array-recognizer.js";
import {
  bodyChanges,
  bodyMayChange,
  framesFromCallers,
  onePerCall,
  ownFrameOf,
  settingsBefore,
} from "../../analysis/collections/body-changes.js";
import { type BodyPaths, bodyPathsOf } from "../../analysis/collections/body-paths.js";
import { changesElsewhere } from "../../analysis/collections/changes-elsewhere.js";
import { mayChange } from "../../analysis/collections/may-change.js";
import { mutationOf } from "../../analysis/collections/mutations.js";
import { mayBeChangedByName } from "../../analysis/collections/named-changes.js";
import { skipsAfter } from "../../analysis/collections/skipping.js";
import { isMuted, isUnsubscription } from "../../analysis/collections/stored-callbacks.js";
import { visitorChanges, visitorsOf } from "../../analysis/collections/visitors.js";
import { isWalked, type Walk, walksAround } from "../../analysis/collections/walks.js";
import { lazy } from "../../analysis/project/memo.js";
import { enclosingRoutine } from "../../analysis/project/routines.js";
import { contains, nodesOf } from "../../analysis/project/tree.js";
import { sameCollection } from "../../analysis/values/paths.js";
import {
  holdsInertCallbacks,
  isFarFetched,
  isOfAnotherResult,
  isReplacement,
  isTelling,
  mindsTheWalk,
} from "./doubts.js";

export interface Hazard {
  walk: Walk;
  target: Target;
  /** All that an iteration may do to the array. */
  changes: Change[];
  /** The calls in the loop after which it skips an element, one change for each. */
  culprits: Change[];
  /** How a stored callback can leave the array. */
  unsubscription?: Change;
  /** For a call of the function's own parameter, the removal that some caller's callback makes. */
  visitors: Map<ts.Node, Change>;
  bodyPaths?: BodyPaths;
}

/** What the callbacks do that callers hand to the walk's function. */
interface Visits {
  mayRemove: boolean;
  changes(): Change[];
}

export function hazardOf(walk: Walk): Hazard | undefined {
  const ownFrame = ownFrameOf(walk);
  // Each caller's callback is held against that caller's array, so this serves for their frames too.
  const visitors = ownFrame ? visitorsOf(walk, ownFrame) : [];
  const recognizer = mutationRecognizer;
  const visits: Visits = {
    mayRemove: visitors.some((visitor) => mayChange({ ...visitor, recognizer, action: "remove" })),
    changes: lazy(() => visitors.flatMap((visitor) => visitorChanges(visitor, recognizer))),
  };
  return (
    (ownFrame && hazardIn(walk, ownFrame, visits)) ??
    framesFromCallers(walk)
      .map((frame) => hazardIn(walk, frame, visits))
      .find((hazard) => hazard?.culprits[0]?.action === "remove")
  );
}

function hazardIn(walk: Walk, frame: Frame, visits: Visits): Hazard | undefined {
  const { target } = frame;
  const isSuspect =
    visits.mayRemove ||
    bodyMayChange(walk, frame, mutationRecognizer, "remove") ||
    (mayBeChangedByName(target, "remove") &&
      bodyMayChange(walk, frame, arrayRecognizer, "invoke") &&
      unsubscriptionFor(walk, frame));
  if (!isSuspect) return undefined;
  const visited = visits.changes();
  const changes = [...bodyChanges(walk, frame, arrayRecognizer), ...visited];
  const callsOut = changes.some(({ action }) => action === "invoke");
  const unsubscription = callsOut ? unsubscriptionFor(walk, frame) : undefined;
  const suspects = changes.filter((change) =>
    change.action === "invoke"
      ? !!unsubscription && isTelling(change, target, unsubscription) && !isMuted(change, walk.body)
      : shiftsAhead(change, walk) && !isReplacement(change, changes, walk) && !isFarFetched(change, walk),
  );
  if (suspects.length === 0) return undefined;
  if (
    [target.home, ...suspects.map(({ site }) => site.getSourceFile())].some((file) =>
      isCopiedOnWrite(target, file),
    )
  )
    return undefined;
  const bodyPaths = bodyPathsOf(walk, nodesOf(suspects));
  const harmful = suspects.filter((change) => skipsAfter(change, walk, bodyPaths));
  // A removal in sight says more than a callback that might make one.
  const removals = harmful.filter(({ action }) => action === "remove");
  const culprits = onePerCall(removals.length > 0 ? removals : harmful.slice(0, 1));
  const visitors = new Map(
    visited.filter(({ action }) => action === "remove").map(({ node, next }) => [node, next as Change]),
  );
  return culprits.length > 0
    ? { walk, target, changes, culprits, unsubscription, visitors, bodyPaths }
    : undefined;
}

/** Whether a removal through a call may move the elements that the loop has yet to visit. */
function shiftsAhead({ action, subject, depth, isDoubtful, node, site }: Change, walk: Walk): boolean {
  // A removal that names the walked array itself is erase-in-loop's.
  const isPlain = depth === 0 && isWalked(mutationOf(node)?.collection ?? walk.collection, walk);
  if (action !== "remove" || isPlain || isDoubtful || subject === "next") return false;
  // A function that is entered again while it runs mostly sees to that with a flag.
  if (depth > 0 && subject !== "current" && enclosingRoutine(site) === enclosingRoutine(walk.node))
    return false;
  // What an inner loop over the same array removes is that loop's business: `for (let j = i + 1; …)`.
  const isInner = (inner: Walk): boolean =>
    inner.node !== walk.node &&
    contains(walk.node, inner.node) &&
    sameCollection(inner.collection, walk.collection);
  return subject === "current" || !walksAround(node).some(isInner);
}

/** A way out of the array that still works while the walk is under way. */
function unsubscriptionFor(walk: Walk, frame: Frame): Change | undefined {
  const elsewhere = changesElsewhere(frame.target, mutationRecognizer).filter(
    (change) =>
      isUnsubscription(change, walk.node) && !isOfAnotherResult(change, walk) && !holdsInertCallbacks(change),
  );
  if (elsewhere.length === 0) return undefined;
  const settings = settingsBefore(walk, frame);
  // `if (this.isEmitting) this.pending.push(fn); else remove(fn);` The code that works off `pending` is no way out.
  const isHeldBack = (change: Change): boolean =>
    isBlocked(change.blockers, settings) || mindsTheWalk(change, walk);
  return elsewhere.some(isHeldBack) ? undefined : elsewhere[0];
}
