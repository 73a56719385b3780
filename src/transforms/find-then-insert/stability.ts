// Whether `m.get(k)` further down still names the same entry, and whether that entry still has the same value.
import { ts } from "ts-morph";
import { accessorsOf, changesNothing, type Effects, effectsOf } from "../../analysis/calls/effects.js";
import {
  type Access,
  accessesIn,
  accessOf,
  type Entry,
  sameEntry,
} from "../../analysis/collections/entries.js";
import { checkBefore, isIn } from "../../analysis/collections/presence.js";
import { runBefore } from "../../analysis/flow/order.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { memo } from "../../analysis/project/memo.js";
import { writerOf } from "../../analysis/project/operators.js";
import { enclosingRoutine, outsideFunctions } from "../../analysis/project/routines.js";
import { type Binding, bindingOf, isConstant, writesTo } from "../../analysis/project/scope.js";
import { hasPart, isWrittenIn } from "../../analysis/project/shapes.js";
import { methodCall, type MethodCall, propertyRead, unwrap } from "../../analysis/project/syntax.js";
import { contains } from "../../analysis/project/tree.js";
import { aliasesOf, type AliasSet, isPropertyReassigned } from "../../analysis/values/aliases.js";
import { isConfined, runsWithin } from "../../analysis/values/escape.js";
import { isFreshObject } from "../../analysis/values/falsiness.js";
import { routinesUsing } from "../../analysis/values/liveness.js";
import { sameCollection } from "../../analysis/values/paths.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";
import { kindInSight } from "./collections.js";

/** Like `effectsOf`, but it also knows the collections that only their making shows to be built-in. */
export function effectsAround(code: ts.Node, target: Entry): Effects {
  const effects = effectsOf(code);
  for (const read of effects.reads.map(propertyRead))
    if (read?.name === "size") effects.inspected.push(read.object);
  effects.opaque = effects.opaque.filter((node) => {
    const call = methodCall(node);
    if (!call || !/^(?:has|get|set|add|delete|push|unshift)$/.test(call.name)) return true;
    const isOwn = target.family === "keyed" && sameExpression(call.receiver, target.holder);
    if (!isOwn && !kindInSight(call.receiver)) return true;
    if (call.name === "has" || call.name === "get") effects.inspected.push(call.receiver);
    else effects.changes.push(call);
    return false;
  });
  return effects;
}

export const isInert = (code: ts.Node, target: Entry): boolean => changesNothing(effectsAround(code, target));

const isPrimitive = (node: ts.Node): boolean =>
  isAlways(typeOf(node), "string", "number", "boolean", "bigint");

/** Whether an expression gives the very same value each time, so that it may be evaluated more or less often. */
export function isRepeatable(expression: ts.Expression, target: Entry): boolean {
  // slots.has(nextKey()), or slots.has(Date.now())
  if (!isInert(expression, target) || effectsOf(expression).isVolatile) return false;
  const makesObject = (node: ts.Node): boolean => {
    const read = propertyRead(node);
    if (read) return accessorsOf(read.object, read.name).length > 0;
    return isFreshObject(node) || (ts.isCallExpression(node) && accessOf(node)?.via !== "get");
  };
  const mayBeObject = (node: ts.Node): boolean => !makesObject(node) || !isPrimitive(node);
  // seen.has([x, y]) asks for a new array each time.
  return !hasPart(expression, (node) => makesObject(node) && mayBeObject(node), mayBeObject);
}

export const isRepeatableEntry = (target: Entry): boolean =>
  isRepeatable(target.holder, target) && isRepeatable(target.key, target);

function isValueOf(inner: ts.Expression, outer: ts.Expression): boolean {
  const access = accessOf(unwrap(inner));
  return access?.op === "get" && (sameExpression(access.holder, outer) || isValueOf(access.holder, outer));
}

export function mayAlias(a: ts.Expression, b: ts.Expression): boolean {
  if (isPrimitive(a) || isPrimitive(b)) return false;
  if (a.getSourceFile() !== b.getSourceFile() || sameCollection(a, b)) return true;
  if (isValueOf(a, b) || isValueOf(b, a)) return false;
  const [kindA, kindB] = [kindInSight(a), kindInSight(b)];
  if (kindA && kindB && kindA !== kindB) return false;
  const [first, second] = [aliasesOf(a), aliasesOf(b)];
  const isAbroad = (one: AliasSet): boolean => isUnseen(one) || one.escapes.length > 0;
  return first === second || (isUnseen(first) && isAbroad(second)) || (isUnseen(second) && isAbroad(first));
}

const isUnseen = memo(
  ({ isForeign, sources }: AliasSet): boolean => isForeign || !sources.every(isFreshObject),
);

const isWrittenInClosure = memo((binding: Binding): boolean => {
  const home = enclosingRoutine(binding.declaration);
  return !isConstant(binding) && writesTo(binding).some(({ name }) => enclosingRoutine(name) !== home);
});

/** Settles the usual case from this file alone: working out all of the code's effects would parse its imports. */
function isOutOfReach(place: ts.Expression, code: ts.Node): boolean {
  const name = propertyRead(place)?.name;
  if (name === undefined) {
    const binding = bindingOf(place);
    return !!binding && binding.kind !== "var" && isConstant(binding) && !contains(code, binding.declaration);
  }
  const mayStore = (node: ts.Node): boolean =>
    !!writerOf(node) || (ts.isCallExpression(node) && !ts.isPropertyAccessExpression(node.expression));
  return !isPropertyReassigned(code.getSourceFile(), name) && !hasPart(code, mayStore);
}

/** Whether running `code` may change what `expression` comes to. */
export function mayChange(code: ts.Node, expression: ts.Expression, target: Entry): boolean {
  const { reads, inspected } = effectsAround(expression, target);
  if (inspected.length === 0 && reads.every((place) => isOutOfReach(place, code))) return false;
  const { opaque, stores, changes } = effectsAround(code, target);
  const isOpaque = opaque.length > 0;
  const storedEntries = stores.filter(ts.isElementAccessExpression).map((store) => store.expression);
  const changed = [...changes.map(({ receiver }) => receiver), ...storedEntries];
  const isRefilled = (collection: ts.Expression): boolean =>
    !isAlways(typeOf(collection), "string") && (isOpaque || changed.some((one) => mayAlias(one, collection)));
  const isRewritten = (place: ts.Expression): boolean => {
    if (ts.isIdentifier(place)) {
      const binding = bindingOf(place);
      if (stores.some((store) => sameExpression(store, place))) return true;
      if (!binding) return false;
      const isRedeclared =
        binding.scope.getSourceFile() === code.getSourceFile() && isWrittenIn(binding, code);
      const isShared = !runsWithin(place, enclosingRoutine(binding.declaration)) && !isConstant(binding);
      return isRedeclared || (isOpaque && (isShared || isWrittenInClosure(binding)));
    }
    const read = propertyRead(place);
    if (!read) return false;
    return (
      stores.some((store) => propertyRead(store)?.name === read.name) ||
      storedEntries.some((holder) => sameCollection(holder, read.object)) ||
      (isOpaque && isPropertyReassigned(code.getSourceFile(), read.name))
    );
  };
  return inspected.some(isRefilled) || reads.some(isRewritten);
}

/** Whether the entry's holder or key may come to something else after `code`. */
export const mayRetarget = (code: ts.Node, target: Entry): boolean =>
  mayChange(code, target.holder, target) || mayChange(code, target.key, target);

/** An insert that runs only when its key is absent leaves every present entry alone. */
function onlyAdds({ node }: MethodCall, code: ts.Node): boolean {
  const insert = accessOf(node);
  const check = insert?.op === "insert" ? checkBefore(insert) : undefined;
  if (!insert || !check || check.test !== check.condition || !isIn(check.miss, node)) return false;
  if (node.getSourceFile() !== code.getSourceFile() || !contains(code, check.branching)) return false;
  const isSure = check.misses === "absent" || check.misses === "undefined";
  return isSure && isRepeatableEntry(insert) && !check.miss.some((part) => mayRetarget(part, insert));
}

const builtins = [Array, Date, Map, Number, Object, RegExp, Set, String]
  .flatMap((type) => [type, type.prototype as object])
  .concat(Math);

/** A method that no built-in has may do anything, whatever its receiver's type. */
function callsOwnMethod(node: ts.Node): boolean {
  const name = methodCall(node)?.name;
  return name !== undefined && !builtins.some((owner) => name in owner);
}

/** Whether running `code` may replace or delete a present entry of a Map. */
function mayOverwrite(code: ts.Node, target: Entry): boolean {
  if (hasPart(code, callsOwnMethod, outsideFunctions) && !isOwn(target.holder)) return true;
  const { opaque, changes } = effectsAround(code, target);
  const overwrites = (call: MethodCall): boolean =>
    /^(?:set|delete|clear)$/.test(call.name) &&
    mayAlias(call.receiver, target.holder) &&
    !onlyAdds(call, code);
  const callsIt = (node: ts.Node): boolean => {
    const call = node.getSourceFile() === code.getSourceFile() ? methodCall(node) : undefined;
    return !!call && aliasesOf(call.receiver) === aliasesOf(target.holder);
  };
  return changes.some(overwrites) || (opaque.length > 0 && (!isOwn(target.holder) || opaque.some(callsIt)));
}

export const mayDisturb = (code: ts.Node, target: Entry): boolean =>
  mayOverwrite(code, target) || mayRetarget(code, target);

/** The `get` calls in a run of code that are sure to find what the entry held at its start. */
export function stableReads(run: readonly ts.Node[], target: Entry): Access[] {
  const readsIn = (part: ts.Node): Access[] =>
    accessesIn(part)
      .filter((access) => access.op === "get" && sameEntry(access, target))
      .filter(({ node }) => enclosingRoutine(node) === enclosingRoutine(part));
  const stable: Access[] = [];
  const last = run.findLastIndex((part) => readsIn(part).length > 0);
  for (const part of run.slice(0, last + 1)) {
    for (const read of readsIn(part)) {
      // m.get(k).push(evict(), m.get(k))
      if (runBefore(read.node, part).some((earlier) => mayDisturb(earlier, target))) return stable;
      stable.push(read);
    }
    // trim(); return cache.get(k);
    if (part !== run[last] && mayDisturb(part, target)) return stable;
  }
  return stable;
}

/** Not even an inline callback can reach the collection. */
function isOwn(holder: ts.Expression): boolean {
  const binding = bindingOf(holder);
  return isConfined(binding, holder) && routinesUsing(binding).length === 1;
}
