// What a call does to a walked array, and to which of its elements.
import { ts } from "ts-morph";
import { suggests } from "../../models/name-guesses.js";
import type { ElementChange, Recognizer } from "../calls/changes.js";
import { endsInWay, type Frame, isCurrent, matchOf, roleOf } from "../calls/roles.js";
import { stepName } from "../calls/target.js";
import { guardsAt } from "../flow/guards.js";
import { isEquality, isUpdate, withOffset } from "../project/operators.js";
import { bindingOf, resolveValue, writesTo } from "../project/scope.js";
import { isThis, methodCall, propertyRead } from "../project/syntax.js";
import { findAll } from "../project/tree.js";
import { nearPlaceOf } from "../values/places.js";
import { withQuickLook } from "./may-change.js";
import { mayBeArray, type Mutation, mutationOf, shrinks } from "./mutations.js";
import { invokesStored } from "./stored-callbacks.js";
import { slotOverwrittenFor } from "./swap-removal.js";

/** Whether a test picks out the current element: `other === it`, `other.id === it.id` or `other.equals(it)`. */
function picksCurrent(test: ts.Node, frame: Frame): boolean {
  const isMatchedBy = (given: ts.Expression, candidate: ts.Expression): boolean => {
    const role = roleOf(given, frame);
    if (role?.kind !== "element") return false;
    return endsInWay(nearPlaceOf(candidate)?.steps.map(stepName) ?? [], role.via);
  };
  return findAll(test, (node) => isEquality(node) || ts.isCallExpression(node)).some((node) =>
    isEquality(node)
      ? isMatchedBy(node.left, node.right) || isMatchedBy(node.right, node.left)
      : suggests(methodCall(node)?.name, "compares") &&
        !!methodCall(node)?.args.some((value) => isCurrent(roleOf(value, frame))),
  );
}

/** Whether an index was found by a search for the current element that is not the array's own `indexOf`. */
function findsCurrent(position: ts.Expression, site: ts.Node, frame: Frame): boolean {
  const binding = bindingOf(withOffset(position).base);
  const places = [site, ...(binding ? writesTo(binding).map(({ name }) => name) : [])];
  if (places.some((place) => guardsAt(place).some(({ test }) => picksCurrent(resolveValue(test), frame))))
    return true;
  const value = resolveValue(position);
  if (ts.isCallExpression(value))
    return value.arguments.some((argument) => roleOf(argument, frame)?.kind === "element");
  // An element that remembers its own slot.
  const role = roleOf(value, frame);
  return role?.kind === "slot" || (role?.kind === "element" && role.via.length === 1);
}

function locate(
  { at, position, value, lookup, node }: Mutation,
  frame: Frame,
): Pick<ElementChange, "subject" | "isByIndex"> {
  if (at === "start" || at === "end") return { subject: at === "start" ? "first" : "last" };
  if (at === "value") {
    const predicate = lookup?.sought ?? node.arguments[1];
    const isOwn = value
      ? isCurrent(roleOf(value, frame))
      : !!predicate && picksCurrent(resolveValue(predicate), frame);
    return { subject: isOwn ? "current" : "other" };
  }
  // `const next = at + 1`
  const held = withOffset(resolveValue(position as ts.Expression));
  const { base, offset } =
    held.offset > 0 && roleOf(held.base, frame)?.kind === "index"
      ? held
      : withOffset(position as ts.Expression);
  if (roleOf(isUpdate(base) ? base.operand : base, frame)?.kind === "index")
    return { subject: offset === 0 ? "current" : offset > 0 ? "next" : "other", isByIndex: true };
  if (propertyRead(base)?.name === "length") return { subject: "last" };
  if (offset > 0) return { subject: "next" };
  return { subject: findsCurrent(position as ts.Expression, node, frame) ? "current" : "other" };
}

/** `child.parent.children` is the list that holds the child; `child.panel.children` is some other. */
function leadsUp({ collection }: Mutation, frame: Frame): boolean {
  const role = roleOf(collection, frame);
  return !!role && "via" in role && role.via.some((name) => suggests(name, "owns"));
}

export const mutationRecognizer: Recognizer = withQuickLook((call, frame) => {
  const mutation = mutationOf(call.node);
  if (!mutation) return [];
  const match = matchOf(mutation.collection, frame);
  // In `Array.prototype.remove = function …`, `this` is the array.
  const isExtension = isThis(mutation.collection) && !ts.findAncestor(call.node, ts.isClassLike);
  if (!match || !(isExtension || mayBeArray(mutation))) return [];
  const { removes, inserts } = mutation;
  const isRemoval = shrinks(mutation);
  if (!isRemoval && (removes === inserts || Number.isNaN(removes))) return [];
  // Cutting off the tail, or everything, ends the walk and skips nothing that is still there.
  const isCut =
    removes === Infinity ||
    (mutation.at === "start" &&
      Number.isNaN(removes) &&
      propertyRead(mutation.node.arguments[1] ?? mutation.node)?.name === "length");
  const slot = slotOverwrittenFor(mutation);
  const place = isCut
    ? ({ subject: "last" } as const)
    : locate(slot ? { ...mutation, at: "index", position: slot } : mutation, frame);
  // `splice(range.start, range.length)` takes a stretch that may well lie ahead.
  const isStretch = Number.isNaN(removes) && mutation.at === "index" && place.subject === "other";
  const isDoubtful =
    isStretch ||
    (match === "likely" && (isRemoval ? place.subject !== "current" : !leadsUp(mutation, frame)));
  const added = isRemoval ? undefined : mutation.node.arguments.at(-1);
  const isMove = !!added && isCurrent(roleOf(added, frame));
  return [{ action: isRemoval ? "remove" : "insert", ...place, isMove, isDoubtful }];
});

/** The same, and the calls of stored callbacks. */
export const arrayRecognizer: Recognizer = (call, frame) =>
  !mutationOf(call.node) && invokesStored(call, frame)
    ? [{ action: "invoke", subject: "other" }]
    : mutationRecognizer(call, frame);
arrayRecognizer.mayLeadToRemoval = mutationRecognizer.mayLeadToRemoval;
