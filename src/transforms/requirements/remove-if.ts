// A loop may compact its array in place if the array is plain, and nothing can see it half compacted.
import { ts } from "ts-morph";
import type { Effects } from "../../analysis/calls/effects.js";
import type { FilterLoop } from "../../analysis/collections/filter-loops.js";
import { isCurrentElement } from "../../analysis/collections/walks.js";
import { mayBeFrozen, mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { enclosingRoutine, isFunction } from "../../analysis/project/routines.js";
import { bindingOf } from "../../analysis/project/scope.js";
import { isAccess, isThis } from "../../analysis/project/syntax.js";
import { ancestors } from "../../analysis/project/tree.js";
import { callersOf } from "../../analysis/values/callers.js";
import { isConfined } from "../../analysis/values/escape.js";
import { isAny } from "../../analysis/values/types/checker.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { alternatives, isNullish } from "../../analysis/values/types/type.js";
import type { Safety } from "../rule.js";

export function mayCompact(filterLoop: FilterLoop, effects: Effects, safety: Safety): boolean {
  const { collection, node } = filterLoop.walk;
  const isOwn = isConfined(bindingOf(collection), node);
  if (!isOwn && (mayBeWrapped(collection) || mayBeFrozen(collection))) return false;
  const reads = readsThatMayThrow(effects);
  if (reads.length === 0) return true;
  if (isOwn) return !ancestors(node, enclosingRoutine(node)).some(ts.isTryStatement);
  if (isUnderCatch(node)) return false;
  // Callers out of sight may catch too. In a faulty loop, a missing element after a removal is harmed either way.
  const isThere = (owner: ts.Expression): boolean =>
    alternatives(typeOf(owner)).every((type) => type.kind !== "unknown" && !isNullish(type)) ||
    (isTypeScript(owner) && !isAny(owner)) ||
    (safety === "repair" &&
      (!!bindingOf(owner) || isThis(owner) || isCurrentElement(owner, filterLoop.walk)));
  return reads.every(isThere);
}

/** The values that a property is read of. */
function readsThatMayThrow({ reads, stores }: Effects): ts.Expression[] {
  return [...reads, ...stores].flatMap((place) => {
    if (!isAccess(place) || place.questionDotToken) return [];
    const isGlobalObject = ts.isIdentifier(place.expression) && !bindingOf(place.expression);
    return isGlobalObject ? [] : [place.expression];
  });
}

/** Whether a `try` stands around the node, or around a call in sight that leads to it. */
function isUnderCatch(node: ts.Node): boolean {
  const places = new Set([node]);
  for (const place of places) {
    if (ancestors(place).some(ts.isTryStatement)) return true;
    for (const routine of ancestors(place).filter(isFunction))
      for (const call of callersOf(routine).calls) places.add(call);
  }
  return false;
}
