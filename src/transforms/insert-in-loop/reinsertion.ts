// An entry that is deleted from a Map or Set and added again goes to the end, where the loop meets it once more.
import { ts } from "ts-morph";
import { chainOf, locationOf } from "../../analysis/calls/chain.js";
import type { Change } from "../../analysis/calls/changes.js";
import type { Invocation } from "../../analysis/calls/resolve.js";
import { type Frame, isCurrent, roleOf } from "../../analysis/calls/roles.js";
import { invocationsIn } from "../../analysis/calls/summaries.js";
import type { Target } from "../../analysis/calls/target.js";
import { aliasedCall, isUnsummarised } from "../../analysis/collections/aliased-calls.js";
import {
  bodyChanges,
  bodyMayChange,
  frameOf,
  onePerCall,
  unlistedAdder,
} from "../../analysis/collections/body-changes.js";
import { bodyPathsOf } from "../../analysis/collections/body-paths.js";
import { domListOf } from "../../analysis/collections/dom-lists.js";
import { mayBeChangedByName } from "../../analysis/collections/named-changes.js";
import { isByReference, type Walk } from "../../analysis/collections/walks.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { isBinary, withOffset } from "../../analysis/project/operators.js";
import { bindingOf, resolveValue } from "../../analysis/project/scope.js";
import { callsMethod, isUsed, variablesIn } from "../../analysis/project/shapes.js";
import { excerpt } from "../../analysis/project/syntax.js";
import { findAll, nodesOf } from "../../analysis/project/tree.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways, presentAlternatives } from "../../analysis/values/types/type.js";
import { keyedChanges } from "../../models/lists/arrays.js";
import { type Edit, spanOf } from "../../rewrite/edit.js";
import { skippingRemoved } from "../../rewrite/skip-removed.js";
import { copiedInHead, copyOfKeyed } from "../../rewrite/snapshot.js";
import { type Finding, type Fix, fixWith, isFix, type NoFix } from "../rule.js";
import { exitsOf, hasExit, isStable, testsBefore } from "./repetition.js";
import { keyedRecognizer, returningSubscriber } from "./subscribers.js";

const keyOf = ({ site }: Change): ts.Expression => (site as ts.CallExpression).arguments[0] as ts.Expression;

/** Whether one run makes the removal and then the insertion, where both lie behind one call. */
function followsInCallee(removal: Change, insertion: Change): boolean {
  let [first, second] = [removal, insertion];
  while (first.node === second.node && first.next && second.next) [first, second] = [first.next, second.next];
  if (first.node.getSourceFile() !== second.node.getSourceFile() || first.node.end > second.node.pos)
    return false;
  const guards = guardsAt(second.node);
  return !guardsAt(first.node).some(({ test, holds }) =>
    guards.some((other) => other.test === test && other.holds !== holds),
  );
}

/** Whether the entry that `insertion` adds will be deleted and added again in its iteration. */
function repeats(removal: Change, insertion: Change, walk: Walk, frame: Frame): boolean {
  if ([removal, insertion].some(({ next }) => next?.certainty === "maybe")) return false;
  if (isByReference(walk)) return followsInCallee(removal, insertion);
  const tests = testsBefore(insertion.node, walk);
  const bodyPaths = bodyPathsOf(walk, [removal.node, insertion.node]);
  const isInOrder = bodyPaths?.continuing.some(({ events }) => {
    const nodes = events.map(({ node }) => node);
    const at = nodes.indexOf(removal.node);
    if (at === -1) return false;
    return removal.node === insertion.node
      ? followsInCallee(removal, insertion)
      : nodes.includes(insertion.node, at);
  });
  if (!tests || !isInOrder) return false;
  // A new entry on every iteration, with a way out, is a search: `pending.delete(x); if (done(x)) break; pending.add(next(x))`.
  const isSameKey = insertion.subject === "current" || sameExpression(keyOf(removal), keyOf(insertion));
  if (tests.length === 0) return isSameKey || !hasExit(walk);
  if (!tests.every((test) => isStable(test, walk, frame))) return false;
  // `if (row >= from) { delete(row); set(row + 1, …) }`
  const isKeyMetAgain =
    isSameKey ||
    (withOffset(resolveValue(keyOf(insertion))).offset !== 0 &&
      tests.every((test) => isBinary(test, "<", "<=", ">", ">=")));
  if (!isKeyMetAgain) return false;
  if (callsMethod(insertion.site, "add")) return true;
  return !tests.some((test) => readsValue(test, walk)) || keepsValue(insertion, frame);
}

/** Whether a test looks at a map's value, which the new entry may not share. */
function readsValue(test: ts.Expression, { element, view }: Walk): boolean {
  const value = element && ts.isArrayBindingPattern(element) && !view ? element.elements[1] : element;
  const names = value ? findAll(value, ts.isIdentifier).map(bindingOf) : [];
  return variablesIn(resolveValue(test)).some((variable) => names.includes(variable));
}

function keepsValue({ site, depth }: Change, frame: Frame): boolean {
  const value = (site as ts.CallExpression).arguments[1];
  return depth > 0 || (!!value && isCurrent(roleOf(value, frame)));
}

function setCopy(walk: Walk, skipsRemoved: boolean): Edit[] | undefined {
  if (walk.view || (walk.callbackLoop && [walk.index, walk.self].some(isUsed)))
    return !skipsRemoved && ts.isForOfStatement(walk.node) ? copyOfKeyed(walk) : undefined;
  if (skipsRemoved) return skippingRemoved(walk, { isArray: false });
  return ts.isOptionalChain(walk.node) ? undefined : copiedInHead(walk, walk.collection, false);
}

function remedyFor(walk: Walk, isSet: boolean, skipsRemoved: boolean, whyUnsafe?: string): Fix | NoFix {
  const edits = isSet ? setCopy(walk, skipsRemoved) : skipsRemoved ? undefined : copyOfKeyed(walk);
  if (edits) return { ...fixWith("snapshot", edits, "repair", whyUnsafe), extent: spanOf(walk.node) };
  const name = excerpt(walk.collection);
  return {
    whyNoFix: skipsRemoved
      ? `The loop also deletes other entries of ${name}, which a copy would still hold.`
      : `The callback takes arguments that a copy of ${name} would not give it.`,
  };
}

/** A loop that rotates its entries until it has done, as a round robin does, needs the further visits. */
function endingUnmet(walk: Walk, frame: Frame, changes: Change[], culprits: Change[]): string | undefined {
  const mayComeLater = (exit: ts.Node): boolean =>
    ts.isYieldExpression(exit) || !testsBefore(exit, walk)?.every((test) => isStable(test, walk, frame));
  const isFinal = ({ action, node }: Change): boolean =>
    action === "remove" && culprits.every((culprit) => culprit.node.end <= node.pos);
  const end = exitsOf(walk).find(mayComeLater) ?? changes.find(isFinal)?.node;
  return end && `${excerpt(end)} may be how the loop is meant to end, after several rounds.`;
}

function copyUnmet(walk: Walk, frame: Frame, changes: Change[], culprits: Change[]): string | undefined {
  const other =
    changes.find(({ action, node }) => action === "insert" && !nodesOf(culprits).includes(node))?.node ??
    unlistedAdder(walk, frame, keyedRecognizer, changes) ??
    aliasedCall(walk, walk.collection, keyedChanges, ({ node }) => isUnsummarised(node, walk, changes));
  return other && `The loop also sees what ${excerpt(other)} changes, which a copy would not show.`;
}

function subscriberFindings(walk: Walk, frame: Frame): Finding[] {
  const { body, collection } = walk;
  const runsElement = ({ callee }: Invocation): boolean => roleOf(callee, frame)?.kind === "element";
  const call = isByReference(walk) ? undefined : invocationsIn(body).find(runsElement);
  const found = call && mayBeChangedByName(frame.target, "insert") && returningSubscriber(frame.target);
  if (!call || !found) return [];
  const message = `${excerpt(call.node)} runs a subscriber that leaves ${excerpt(collection)} and joins it again with ${excerpt(found.node)} (${locationOf(found.node, call.node)}), so the loop meets it at the end, again and again`;
  const remedy = remedyFor(walk, found.isSet, true);
  return [{ level: "bug", node: call.node, context: walk.node, message, remedy }];
}

function mayBeMapOrSet(walk: Walk): boolean {
  const type = typeOf(walk.collection);
  const isWalkable =
    walk.syntax === "for-of" ||
    (walk.callbackLoop?.method === "forEach" && walk.callbackLoop.via === "method");
  if (!isWalkable) return false;
  if (isAlways(type, "Map", "Set")) return true;
  return presentAlternatives(type).every(({ kind }) => kind === "unknown") && !domListOf(walk);
}

export function reinsertionFindings(walk: Walk, target: Target): Finding[] {
  if (!mayBeMapOrSet(walk)) return [];
  const frame = frameOf(walk, target, true);
  if (!bodyMayChange(walk, frame, keyedRecognizer, "insert")) return subscriberFindings(walk, frame);
  const changes = bodyChanges(walk, frame, keyedRecognizer);
  const removals = changes.filter(({ action }) => action === "remove");
  const culprits = changes.filter(
    (insertion) =>
      insertion.action === "insert" &&
      insertion.subject !== "other" &&
      removals.some((removal) => removal.subject === "current" && repeats(removal, insertion, walk, frame)),
  );
  if (culprits.length === 0) return subscriberFindings(walk, frame);
  const whyUnsafe = endingUnmet(walk, frame, changes, culprits) ?? copyUnmet(walk, frame, changes, culprits);
  const skipsRemoved = removals.some(({ subject }) => subject !== "current");
  return onePerCall(culprits).map((change) => {
    const fix = remedyFor(walk, callsMethod(change.site, "add"), skipsRemoved, whyUnsafe);
    // Keys that shift by one overwrite their neighbours, whichever way they are walked.
    const mayCollide = Math.abs(withOffset(resolveValue(keyOf(change))).offset) === 1 && isFix(fix);
    const whyNoFix = "A new key may be one that the loop has yet to visit; build a new collection instead.";
    const message = `${chainOf(change)} puts the deleted entry back at the end of ${excerpt(walk.collection)}, so the loop visits it again and again`;
    const remedy = mayCollide ? { whyNoFix } : fix;
    return { level: "bug", node: change.node, context: walk.node, message, remedy };
  });
}
