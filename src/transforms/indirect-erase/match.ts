import { ts } from "ts-morph";
import { isBlocked } from "../../analysis/calls/conditions.js";
import type { Frame } from "../../analysis/calls/roles.js";
import type { Change } from "../../analysis/calls/summaries.js";
import { isCopiedOnWrite, type Target, targetOf } from "../../analysis/calls/target.js";
import { arrayRecognizer, mutationRecognizer } from "../../analysis/collections/array-recognizer.js";
import {
  bodyChanges,
  frameOf,
  framesFromCallers,
  onePerCall,
  settingsBefore,
} from "../../analysis/collections/body-changes.js";
import { type BodyPaths, bodyPathsOf } from "../../analysis/collections/body-paths.js";
import { changesElsewhere } from "../../analysis/collections/changes-elsewhere.js";
import { DEEPEST_CALLBACK, mayChange, mayRemoveAnywhere } from "../../analysis/collections/may-change.js";
import { mutationOf } from "../../analysis/collections/mutations.js";
import { skipsAfter } from "../../analysis/collections/skipping.js";
import { isCommand, isMuted, isUnsubscription } from "../../analysis/collections/stored-callbacks.js";
import { visitorChanges } from "../../analysis/collections/visitors.js";
import { isWalked, type Walk, walksAround } from "../../analysis/collections/walks.js";
import { runningRoutine } from "../../analysis/flow/callback-loops.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { isAssignment } from "../../analysis/project/operators.js";
import { enclosingRoutine, isFunction, isInlineFunction } from "../../analysis/project/routines.js";
import { bindingOf, isValue } from "../../analysis/project/scope.js";
import { contains, findAll, nodesOf } from "../../analysis/project/tree.js";
import { callersOf } from "../../analysis/values/callers.js";
import { sameCollection } from "../../analysis/values/paths.js";
import { suggests } from "../../models/name-guesses.js";
import { isSamePlace } from "../requirements/changed-state.js";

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

/** A callback further down counts where the list holds subscribers, or where some callback does take an element out. */
function isTelling({ depth, node, site }: Change, { name }: Target, { node: wayOut }: Change): boolean {
  if (depth === 0) return true;
  // A helper whose result is used is called for that result, as a test in `find` is.
  if (depth > DEEPEST_CALLBACK || ts.isReturnStatement(node.parent) || !isCommand(node)) return false;
  // The element's `update` is not the one that holds the loop.
  if (enclosingRoutine(site) === runningRoutine(node)) return false;
  return suggests(name, "subscribers") || suggests(name, "events") || isCalledBack(enclosingRoutine(wayOut));
}

const isCalledBack = (routine: ts.Node): boolean =>
  isFunction(routine) &&
  (callersOf(routine).isUsedAsValue ||
    callersOf(routine)
      .calls.map(runningRoutine)
      .some(
        (caller) =>
          isFunction(caller) && !ts.isSourceFile(enclosingRoutine(caller)) && isInlineFunction(caller),
      ));

export function hazardOf(walk: Walk): Hazard | undefined {
  const target = targetOf(walk.collection, walk.node);
  const own = target && hazardIn(walk, frameOf(walk, target));
  return (
    own ??
    framesFromCallers(walk)
      .map((frame) => hazardIn(walk, frame))
      .find((hazard) => hazard?.culprits[0]?.action === "remove")
  );
}

function hazardIn(walk: Walk, frame: Frame): Hazard | undefined {
  const { target } = frame;
  const visited = visitorChanges(walk, frame, mutationRecognizer);
  const isSuspect =
    visited.length > 0 ||
    mayChange(walk, frame, mutationRecognizer, "remove") ||
    (mayRemoveAnywhere(target) &&
      mayChange(walk, frame, arrayRecognizer, "invoke") &&
      unsubscriptionFor(walk, frame));
  if (!isSuspect) return undefined;
  const changes = [...bodyChanges(walk, frame, arrayRecognizer), ...visited];
  const callsOut = changes.some(({ action }) => action === "invoke");
  const unsubscription = callsOut ? unsubscriptionFor(walk, frame) : undefined;
  const suspects = changes.filter((change) =>
    change.action === "invoke"
      ? !!unsubscription && isTelling(change, target, unsubscription) && !isMuted(change, walk.body)
      : shiftsAhead(change, walk) && !isReplacement(change, changes),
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
  const elsewhere = changesElsewhere(frame.target, mutationRecognizer).filter((change) =>
    isUnsubscription(change, walk.node),
  );
  if (elsewhere.length === 0) return undefined;
  const settings = settingsBefore(walk, frame);
  // `if (this.isEmitting) this.pending.push(fn); else remove(fn);` The code that works off `pending` is no way out.
  const isHeldBack = (change: Change): boolean =>
    isBlocked(change.blockers, settings) || mindsTheWalk(change, walk);
  return elsewhere.some(isHeldBack) ? undefined : elsewhere[0];
}

/** The function that removes also puts something in at a position: `replaceAt(i, parts)`. */
const isReplacement = ({ node, site }: Change, changes: readonly Change[]): boolean =>
  changes.some(
    (other) =>
      other.action === "insert" &&
      other.node === node &&
      mutationOf(other.site)?.at !== "end" &&
      enclosingRoutine(other.site) === enclosingRoutine(site),
  );

/** `if (index > this.cursor) queue.splice(index, 1)`, where the loop keeps `this.cursor` up to date. */
function mindsTheWalk({ site }: Change, { body, index }: Walk): boolean {
  const cursors = findAll(body, isAssignment).filter(({ right }) => index && bindingOf(right) === index);
  return guardsAt(site).some(({ test }) =>
    findAll(test, isValue).some((part) => cursors.some(({ left }) => isSamePlace(left, part))),
  );
}
