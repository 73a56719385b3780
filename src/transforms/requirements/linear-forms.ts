// What the two linear forms require of the array: remove-if, and filter and reassign.
import { ts } from "ts-morph";
import { type Effects, hasWrites } from "../../analysis/calls/effects.js";
import type { FilterLoop } from "../../analysis/collections/filter-loops.js";
import { isCurrentElement, isWalked, walksAround } from "../../analysis/collections/walks.js";
import { mayBeFrozen, mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { bodyOf, enclosingRoutine, isFunction } from "../../analysis/project/routines.js";
import { bindingOf, writesTo } from "../../analysis/project/scope.js";
import { hasPart } from "../../analysis/project/shapes.js";
import { isAccess, isEmptyArray, isThis, propertyRead } from "../../analysis/project/syntax.js";
import { ancestors, contains } from "../../analysis/project/tree.js";
import { callersOf } from "../../analysis/values/callers.js";
import { isConfined } from "../../analysis/values/escape.js";
import { isReplacedWithin, isRootedIn, pathOf } from "../../analysis/values/paths.js";
import { elementType } from "../../analysis/values/types/builtins.js";
import { isAny } from "../../analysis/values/types/checker.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { alternatives, isNullish } from "../../analysis/values/types/type.js";
import type { Safety } from "../rule.js";

/** A loop may compact its array in place if the array is plain, and nothing can see it half compacted. */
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

/** Whether the array may be swapped for a filtered copy. */
export function mayReassign(filterLoop: FilterLoop, effects: Effects): boolean {
  const { collection, node } = filterLoop.walk;
  const binding = ts.isIdentifier(collection) ? bindingOf(collection) : undefined;
  if (!binding) return false;
  // Whoever else holds the array would keep the old one, and a constant cannot take the new.
  if (binding.kind === "const" || !isConfined(binding, node)) return false;
  // A predicate should only test.
  if (hasWrites(effects)) return false;
  // `filter` drops holes, which a type with `undefined` allows.
  if (alternatives(elementType(typeOf(collection))).some(isNullish)) return false;
  // An outer loop would go on over the old array.
  if (walksAround(node).some((outer) => isWalked(collection, outer))) return false;
  if (enclosingRoutine(binding.declaration) !== enclosingRoutine(node)) return false;
  if (!isTypeScript(node)) return true;
  // The callback's parameter would have no type.
  if (hasEvolvingType(collection)) return false;
  // `limit` would be `number | undefined` again.
  return !reliesOnNarrowing(filterLoop, effects);
}

/** What TypeScript has narrowed outside a callback, it forgets inside, unless the name is a constant. */
function reliesOnNarrowing({ walk }: FilterLoop, { reads }: Effects): boolean {
  const routine = enclosingRoutine(walk.node);
  const switches = ancestors(walk.node, routine).filter(ts.isSwitchStatement);
  const tested = [
    ...guardsAt(walk.node).map(({ test }) => test),
    ...switches.map(({ expression }) => expression),
  ];
  return reads.some((read) => {
    if (!contains(walk.body, read) || read.getSourceFile() !== routine.getSourceFile()) return false;
    if (isRootedIn(read, walk.node)) return false;
    const binding = bindingOf(read);
    if (ts.isIdentifier(read)) return !!binding && (binding.kind === "var" || writesTo(binding).length > 1);
    const path = pathOf(read);
    if (path && isReplacedWithin(path, bodyOf(routine), routine.getSourceFile())) return true;
    const namesIt = (part: ts.Node): boolean =>
      ts.isIdentifier(part) && part.text === (propertyRead(read)?.name ?? part.text);
    return tested.some((test) => hasPart(test, namesIt));
  });
}

/** `let xs = []` in TypeScript, whose type grows with each `push` and each store. */
export function hasEvolvingType(array: ts.Expression): boolean {
  const declaration = bindingOf(array)?.declaration;
  if (!declaration || !isTypeScript(array) || !ts.isVariableDeclaration(declaration) || declaration.type)
    return false;
  const { initializer } = declaration;
  if (!initializer) return ts.isVariableStatement(declaration.parent.parent);
  return isEmptyArray(initializer);
}
