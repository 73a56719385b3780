// Whether an array changes only by the pushes that its searches guard, so that an index beside it stays true.
import { ts } from "ts-morph";
import { loopsAround, reductionOf } from "../../analysis/collections/long-loops.js";
import { isIn } from "../../analysis/collections/presence.js";
import { mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { isAssignment, isBinary, writerOf } from "../../analysis/project/operators.js";
import { enclosingStatement } from "../../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  isConstant,
  isReference,
  referencesWithin,
  resolveValue,
  soleValue,
  writesWithin,
} from "../../analysis/project/scope.js";
import { hasPart } from "../../analysis/project/shapes.js";
import {
  entryIn,
  isEmptyArray,
  isThis,
  methodCall,
  propertyRead,
  unwrap,
  wrapped,
} from "../../analysis/project/syntax.js";
import { asStatement, contains, isLoop, siblingsOf } from "../../analysis/project/tree.js";
import { isNewArray } from "../../analysis/values/escape.js";
import { latestValue, variablesBehind } from "../../analysis/values/reaching.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { type Anchor, anchorFor, takesDeclaration } from "../../rewrite/anchors.js";
import { isExactly, kindInSight } from "./collections.js";
import { initialOf, resultsOf, usesUpTo } from "./ownership.js";
import type { Upsert } from "./site.js";
import { effectsAround, isRepeatable, mayAlias, mayChange } from "./stability.js";

export interface Growth {
  /** The statement beside which the index is declared: the array's own declaration, or else the loop. */
  anchor: Anchor;
  isAfterAnchor: boolean;
  startsEmpty: boolean;
}

export type Upserts = readonly [Upsert, ...Upsert[]];

const isInBlock = (statement: ts.Statement | undefined): statement is ts.Statement =>
  !!statement && !!siblingsOf(statement) && takesDeclaration(statement);

/** A local array, or the accumulator of a `reduce`. */
export function ownGrowth(upserts: Upserts): Growth | undefined {
  const { node, holder } = (upserts.at(-1) ?? upserts[0]).change;
  const binding = bindingOf(holder);
  const initial = binding && isConstant(binding) ? initialOf(binding) : undefined;
  if (!binding || !initial || !isNewArray(initial)) return undefined;
  const startsEmpty = isEmptyArray(unwrap(initial));
  const { call, callback } = reductionOf(binding) ?? {};

  // while (xs.reduce(…)) would use one index for many arrays, and so would `return []`.
  const anchor = call ? startsEmpty && anchorFor(call) : enclosingStatement(initial);
  if (!anchor || !(call ?? (ts.isVariableStatement(anchor) && isInBlock(anchor)))) return undefined;
  if (callback && resultsOf(callback).some((result) => bindingOf(result) !== binding)) return undefined;
  const regions = upserts.map(
    ({ change }) => call ?? loopsAround(change.node, anchor.parent)[0] ?? change.node,
  );
  // list.pop(), keep(list), or another push
  if (!usesUpTo(binding, regions.at(-1) ?? node)?.every((use) => isHarmless(use, upserts))) return undefined;
  const between = siblingsOf(anchor)?.filter(({ pos }) => pos >= anchor.end && pos < node.end) ?? [];
  const code = startsEmpty && upserts.length === 1 ? regions : call ? [call] : between;
  return keysStay(upserts, code, startsEmpty) ? { anchor, isAfterAnchor: !call, startsEmpty } : undefined;
}

/** An array that others hold too, in a loop that runs no other code. */
export function sharedGrowth(upsert: Upsert): Growth | undefined {
  const { change, check } = upsert;
  const { holder } = change;
  const [loop] = loopsAround(change.node);
  const anchor = loop && (isLoop(loop) ? loop : asStatement(loop));
  if (!loop || !isInBlock(anchor) || kindInSight(holder) !== "array") return undefined;
  // The index is built on each run of the loop, so each iteration must search.
  if (guardsAt(check.lookup.node, loop).length > 0) return undefined;
  // A template or a watcher may change the array at any time.
  if (mayBeWrapped(holder)) return undefined;
  // The index is made even where the loop would not have touched a missing array.
  if (!isExactly(typeOf(unwrap(holder)), "Array")) return undefined;
  const { opaque, changes, stores, reads } = effectsAround(loop, change);
  // `lists[i]` or `next()` is another array on each iteration, and so is a variable of the loop's own.
  const isOfTheLoop = (place: ts.Expression): boolean =>
    !reads.includes(place) || ts.isElementAccessExpression(place);
  if (effectsAround(holder, change).reads.some(isOfTheLoop) || !isRepeatable(holder, change))
    return undefined;
  const touchesIt = (store: ts.Expression): boolean =>
    !ts.isIdentifier(store) &&
    !isReplacement(store, upsert) &&
    mayAlias((store as ts.ElementAccessExpression).expression, holder);
  // notify(item) may change the array, and so may other.pop() or list[0] = x.
  if (opaque.length > 0 || stores.some(touchesIt) || mayChange(loop, holder, change)) return undefined;
  if (changes.some(({ node, receiver }) => node !== change.node && mayAlias(receiver, holder)))
    return undefined;
  // An array whose type grows with each push has none yet above the loop.
  if (isTypeScript(holder) && isEmptyArray(soleValue(bindingOf(holder)) ?? holder)) return undefined;
  return keysStay([upsert], [loop], false) ? { anchor, isAfterAnchor: false, startsEmpty: false } : undefined;
}

/** The search, the push, `list.length`, or a read of one element. */
function isHarmless(name: ts.Node, upserts: Upserts): boolean {
  const node = wrapped(name);
  const { parent } = node;
  if (upserts.some(({ change, check }) => node === change.holder || node === check.lookup.holder))
    return true;
  if (!(propertyRead(parent)?.name === "length" || entryIn(node)) || methodCall(parent.parent)) return false;
  return !writerOf(parent) || upserts.some((one) => isReplacement(parent, one));
}

/** `list[found] = element`, on a hit, with an element of the same key. */
function isReplacement(slot: ts.Node, upsert: Upsert): boolean {
  const { variable, hit, lookup } = upsert.check;
  const store = slot.parent;
  if (!isFoundSlot(slot, upsert) || !isBinary(store, "=") || !isIn(hit, store)) return false;
  if (!variable || !isConstant(variable) || !hasKey(store.right, upsert)) return false;
  return !hit.some((part) => mayChange(part, lookup.key, lookup));
}

const isFoundSlot = (slot: ts.Node, { check: { lookup, variable } }: Upsert): boolean =>
  ts.isElementAccessExpression(slot) &&
  lookup.op === "position" &&
  sameExpression(slot.expression, lookup.holder) &&
  !!variable &&
  bindingOf(slot.argumentExpression) === variable;

/** Whether the search would find this element. */
export function hasKey(element: ts.Expression, upsert: Upsert): boolean {
  const { key, search } = upsert.check.lookup;
  const field = search?.field;
  if (field === undefined) return sameExpression(element, key);
  const read = propertyRead(resolveValue(key));
  const isKeyed = (object: ts.Expression): boolean =>
    isFoundSlot(unwrap(object), upsert) || (read?.name === field && sameExpression(read.object, object));
  const literal = unwrap(latestValue(element) ?? element);
  // const entry = { id }; id = next();
  const [source, isLiteral] = [resolveValue(key), ts.isObjectLiteralExpression(literal)];
  const since = { pos: Math.min(source.end, isLiteral ? literal.end : Infinity), end: element.end };
  const isRewritten = (variable: Binding): boolean =>
    writesWithin(variable, since).some(({ name }) => isReference(name));
  if (variablesBehind(key).some(isRewritten)) return false;
  if (isKeyed(element) || !ts.isObjectLiteralExpression(literal)) return isKeyed(element);
  const last = literal.properties.findLast(
    ({ name }) => !name || !ts.isIdentifier(name) || name.text === field,
  );
  if (!last || ts.isSpreadAssignment(last)) return !!last && isKeyed(last.expression);
  const given = ts.isPropertyAssignment(last) ? last.initializer : last.name;
  return last.name.getText() === field && !ts.isFunctionLike(last) && sameExpression(given, key);
}

/** Whether no element gets another key while the code runs. */
function keysStay(upserts: Upserts, code: readonly ts.Node[], startsEmpty: boolean): boolean {
  const [{ change, check }] = upserts;
  const field = check.lookup.search?.field;
  if (field === undefined) return true;
  const isPrivate =
    startsEmpty && upserts.length === 1 && code.every((loop) => hasPrivateElements(upserts[0], loop));
  return code.every((part) => {
    const { opaque, stores } = effectsAround(part, change);
    // total.sku = other
    if (stores.some((store) => propertyRead(store)?.name === field)) return false;
    // rename(total), or total[column] = x
    const isAnyField = (store: ts.Node): boolean =>
      ts.isElementAccessExpression(store) && !upserts.some((one) => isReplacement(store, one));
    return isPrivate || (opaque.length === 0 && !stores.some(isAnyField));
  });
}

/** Whether the loop makes the elements itself, and only reads and writes their properties. */
function hasPrivateElements({ change, check }: Upsert, loop: ts.Node): boolean {
  const value = unwrap(change.key);
  const made = unwrap(latestValue(value) ?? value);
  if (!contains(loop, made) || !ts.isObjectLiteralExpression(made) || hasPart(made, isThis)) return false;
  const usesOf = (name: ts.Node | undefined): ts.Node[] => {
    const binding = bindingOf(name);
    return binding ? referencesWithin(binding, loop).map(wrapped) : [];
  };
  const slots = usesOf(change.holder)
    .map(({ parent }) => parent)
    .filter(ts.isElementAccessExpression);
  const found = check.lookup.op === "get" ? usesOf(check.subject) : [];
  return [...usesOf(value), ...found, ...slots.map(wrapped)].every((element) => {
    const { parent } = element;
    if (ts.isPropertyAccessExpression(parent)) return methodCall(parent.parent)?.receiver !== element;
    if (element === change.value || contains(check.test, element)) return true;
    return isAssignment(parent) && parent.left === element && !ts.isElementAccessExpression(element);
  });
}
