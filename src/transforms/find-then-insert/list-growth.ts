// Whether an array grows in a loop by one `push` alone, so that an index beside it stays true.
import { ts } from "ts-morph";
import { mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { callbackLoopCalling } from "../../analysis/flow/callback-loops.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { alwaysRuns } from "../../analysis/flow/order.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { isAssignment, writerOf } from "../../analysis/project/operators.js";
import {
  enclosingRoutine,
  enclosingStatement,
  isAsync,
  isFunction,
  returnedValues,
} from "../../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  isConstant,
  isVisibleOutside,
  referencesTo,
  soleValue,
} from "../../analysis/project/scope.js";
import { methodCall, propertyRead, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, asStatement, contains, isLoop, siblingsOf } from "../../analysis/project/tree.js";
import { runsWithin } from "../../analysis/values/escape.js";
import { latestValue } from "../../analysis/values/reaching.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { alternatives, isAlways } from "../../analysis/values/types/type.js";
import { kindInSight } from "./collections.js";
import { type Site, takesDeclaration } from "./site.js";
import { effectsAround, isRepeatable, mayAlias } from "./stability.js";

export interface Growth {
  /** The statement beside which the index is declared. */
  anchor: ts.Statement;
  isAfterAnchor: boolean;
  startsEmpty: boolean;
  declaration?: ts.VariableDeclaration;
}

/** `mustStartEmpty` is for an index that cannot be made from the array in a word. */
export function growthOf(site: Site, mustStartEmpty: boolean): Growth | undefined {
  const binding = bindingOf(site.change.holder);
  const own =
    binding && isConstant(binding) ? (localGrowth(site, binding) ?? reducedGrowth(site, binding)) : undefined;
  if (own && mustStartEmpty && !own.startsEmpty) return undefined;
  return own ?? (mustStartEmpty ? undefined : sharedGrowth(site));
}

const isInBlock = (statement: ts.Statement): boolean =>
  !!siblingsOf(statement) && takesDeclaration(statement);

const isEmptyList = (value: ts.Expression | undefined): boolean =>
  !!value && unwrap(value).getText() === "[]";

/** The loops and `forEach` calls that repeat a node within its own function, outermost first. */
function repeatersOf(node: ts.Node, limit?: ts.Node): ts.Node[] {
  const found: ts.Node[] = [];
  for (const ancestor of ancestors(node, limit)) {
    const callbackLoop =
      isFunction(ancestor) && !isAsync(ancestor) ? callbackLoopCalling(ancestor) : undefined;
    if (isFunction(ancestor) && !callbackLoop) break;
    if (callbackLoop || isLoop(ancestor)) found.unshift(callbackLoop?.call ?? ancestor);
  }
  return found;
}

/** `const list = […]` above the loop. */
function localGrowth(site: Site, binding: Binding): Growth | undefined {
  const { declaration } = binding;
  const initial = ts.isVariableDeclaration(declaration) && declaration.initializer;
  if (!initial || !ts.isArrayLiteralExpression(unwrap(initial))) return undefined;
  const anchor = declaration.parent.parent;
  if (!ts.isVariableStatement(anchor) || !isInBlock(anchor)) return undefined;
  const [loop] = repeatersOf(site.change.node, anchor.parent);
  if (!loop || !contains(anchor.parent, loop) || loop.pos < anchor.end) return undefined;
  const routine = enclosingRoutine(anchor);
  if (!runsWithin(site.change.node, routine)) return undefined;
  // Another module may be called from the loop and change it.
  if (isVisibleOutside(binding)) return undefined;
  const isInTime = (name: ts.Node): boolean =>
    name.pos < loop.end || ancestors(name, anchor.parent).some(ts.isFunctionDeclaration);
  // list.pop(), keep(list), or a second push
  if (referencesTo(binding).some((name) => isInTime(name) && !isHarmless(name, site))) return undefined;
  return keysStay(site, loop, binding)
    ? { anchor, isAfterAnchor: true, startsEmpty: isEmptyList(initial), declaration }
    : undefined;
}

/** The accumulator of `reduce(…, [])`. */
function reducedGrowth(site: Site, binding: Binding): Growth | undefined {
  const callback = binding.scope;
  const callbackLoop = callbackLoopCalling(callback);
  if (
    callbackLoop?.method !== "reduce" ||
    callbackLoop.via !== "method" ||
    !isFunction(callback) ||
    isAsync(callback)
  )
    return undefined;
  const { call } = callbackLoop;
  const anchor = enclosingStatement(call);
  if (callback.parameters[0] !== binding.declaration || !isEmptyList(call.arguments[1])) return undefined;
  if (!anchor || !isInBlock(anchor) || !runsWithin(site.change.node, callback)) return undefined;
  // while (xs.reduce(…)) would use one index for many arrays.
  if (!alwaysRuns(call, anchor)) return undefined;
  const results = returnedValues(callback);
  // return [];
  if (!results.every((result) => bindingOf(result) === binding)) return undefined;
  // acc.pop(), keep(acc), or a second push
  if (!referencesTo(binding).every((name) => results.includes(name) || isHarmless(name, site)))
    return undefined;
  return keysStay(site, call, binding) ? { anchor, isAfterAnchor: false, startsEmpty: true } : undefined;
}

/** An array that others hold too, in a loop that runs no other code. */
function sharedGrowth({ change, check }: Site): Growth | undefined {
  const { holder } = change;
  const [loop] = repeatersOf(change.node);
  const anchor = loop && (isLoop(loop) ? loop : asStatement(loop));
  if (!loop || !anchor || !isInBlock(anchor) || kindInSight(holder) !== "array") return undefined;
  // The index is built on each run of the loop, so each iteration must search.
  if (guardsAt(check.lookup.node, loop).length > 0) return undefined;
  // A template or a watcher may change the array at any time.
  if (mayBeWrapped(holder)) return undefined;
  const { opaque, changes, stores, reads } = effectsAround(loop, change);
  const { reads: named } = effectsAround(holder, change);
  const isOfTheLoop = (place: ts.Expression): boolean =>
    !reads.includes(place) || ts.isElementAccessExpression(place);
  // `lists[i]` or `next()` is another array on each iteration, and so is a variable of the loop's own.
  if (named.some(isOfTheLoop) || !isRepeatable(holder, change)) return undefined;
  const isOptional = !alternatives(typeOf(unwrap(holder))).every((type) => isAlways(type, "Array"));
  // The index is made even where the loop would not have touched a missing array.
  if (isOptional) return undefined;
  const touchesIt = (store: ts.Expression): boolean =>
    named.some(
      (place) =>
        (propertyRead(place)?.name ?? place.getText()) === (propertyRead(store)?.name ?? store.getText()),
    ) ||
    (!ts.isIdentifier(store) && mayAlias((store as ts.ElementAccessExpression).expression, holder));
  // notify(item) may change the array, and so may other.pop() or list[0] = x.
  if (
    opaque.length > 0 ||
    stores.some(touchesIt) ||
    changes.some(({ node, receiver }) => node !== change.node && mayAlias(receiver, holder))
  )
    return undefined;
  // An array whose type grows with each push has none yet above the loop.
  if (isTypeScript(holder) && isEmptyList(soleValue(bindingOf(holder)))) return undefined;
  return { anchor, isAfterAnchor: false, startsEmpty: false };
}

/** The check, the push, `list.length`, or a read of one element. */
function isHarmless(name: ts.Node, { change, check }: Site): boolean {
  const node = wrapped(name);
  const { parent } = node;
  if (node === change.holder || node === check.lookup.holder) return true;
  const isRead =
    propertyRead(parent)?.name === "length" ||
    (ts.isElementAccessExpression(parent) && parent.expression === node);
  return isRead && !writerOf(parent) && !methodCall(parent.parent);
}

/** Whether no element gets another key while the loop runs. */
function keysStay(site: Site, loop: ts.Node, list: Binding): boolean {
  const { change, check } = site;
  const field = check.lookup.search?.field;
  if (field === undefined || !change.value) return true;
  const { opaque, stores } = effectsAround(loop, change);
  const value = unwrap(change.value);
  const made = ts.isIdentifier(value) ? latestValue(value) : value;
  const isOwn =
    !!made &&
    contains(loop, made) &&
    ts.isObjectLiteralExpression(unwrap(made)) &&
    !/\bthis\b/.test(made.getText());
  const variables = [check.lookup.op === "get" ? check.variable : undefined, bindingOf(value)];
  const elements = [
    ...variables.flatMap((variable) => (variable ? referencesTo(variable) : [])),
    ...referencesTo(list)
      .map((name) => wrapped(name).parent)
      .filter(ts.isElementAccessExpression),
  ].filter((element) => contains(loop, element));
  const isPrivate = isOwn && elements.every((element) => staysPrivate(element, site));
  // total.sku = other
  if (stores.some((store) => propertyRead(store)?.name === field)) return false;
  // rename(total), or total[column] = x
  if (!isPrivate && (opaque.length > 0 || stores.some(ts.isElementAccessExpression))) return false;
  return true;
}

function staysPrivate(element: ts.Node, { change, check }: Site): boolean {
  const node = wrapped(element);
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent)) return methodCall(parent.parent)?.receiver !== node;
  return (
    node === change.value || contains(check.test, element) || (isAssignment(parent) && parent.left === node)
  );
}
