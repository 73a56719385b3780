// Whether code runs many times on one collection, which makes a search or a copy of it quadratic.
import { ts } from "ts-morph";
import { callsOf, invocationOf } from "../calls/resolve.js";
import { callbackLoopCalling, callbackLoopOf } from "../flow/callback-loops.js";
import { equalitiesAt } from "../flow/guards.js";
import { conditionOf } from "../flow/jumps.js";
import { alwaysLeaves } from "../flow/order.js";
import { isBinary } from "../project/operators.js";
import {
  enclosingRoutine,
  type InlineFunction,
  isAsync,
  isFunction,
  isInlineFunction,
  parametersOf,
} from "../project/routines.js";
import {
  type Binding,
  bindingOf,
  changesWith,
  referencesWithin,
  resolveValue,
  writesWithin,
} from "../project/scope.js";
import { dottedName, isThis, methodCall, numberIn, unwrap } from "../project/syntax.js";
import { ancestors, contains, findAll, isLoop } from "../project/tree.js";
import { callersOf, parameterOf } from "../values/callers.js";
import { isBindingRoot, pathOf } from "../values/paths.js";
import { variablesBehind } from "../values/reaching.js";
import { typeOf } from "../values/types/infer.js";
import { isAlways } from "../values/types/type.js";
import { FEW, isEvidentlyShort } from "./contents.js";
import { walksAround, walksOf } from "./walks.js";

/** The loops and `forEach` calls that repeat a node during one call of its function, outermost first. */
export function loopsAround(node: ts.Node, limit?: ts.Node): ts.Node[] {
  const loops: ts.Node[] = [];
  for (const outer of ancestors(node, limit)) {
    const callbackLoop = isFunction(outer) && !isAsync(outer) ? callbackLoopCalling(outer) : undefined;
    if (isFunction(outer) && !callbackLoop) break;
    const isRepeated =
      isLoop(outer) && [outer.statement, conditionOf(outer)].some((part) => part && contains(part, node));
    if (callbackLoop || isRepeated) loops.unshift(callbackLoop?.call ?? outer);
  }
  return loops;
}

export interface Reduction {
  call: ts.CallExpression;
  callback: InlineFunction;
  initial?: ts.Expression;
}

/** The `reduce` whose accumulator a variable is. */
export function reductionOf(binding: Binding | undefined): Reduction | undefined {
  const callback = binding?.scope;
  if (!callback || !isInlineFunction(callback) || callback.parameters[0] !== binding.declaration)
    return undefined;
  const loop = isAsync(callback) ? undefined : callbackLoopCalling(callback);
  if (!loop?.method.startsWith("reduce")) return undefined;
  return { call: loop.call, callback, initial: loop.call.arguments[loop.via === "method" ? 1 : 2] };
}

/** Whether each iteration finds the collection that the last one left, or a copy of it. */
function isCarriedThrough(collection: ts.Expression, loop: ts.Node): boolean {
  const path = pathOf(collection);
  if (!path || path.steps.some((step) => "key" in step && changesWith(step.key, loop))) return false;
  const { root } = path;
  if (!isBindingRoot(root)) return true;
  return writesWithin(root, loop).every(({ name, value }) =>
    value
      ? referencesWithin(root, value).length > 0
      : name.parent === root.declaration && reductionOf(root)?.call === loop,
  );
}

/** A function is written for any list, whatever its callers pass today. */
export function hasFewIterations(loop: ts.Node): boolean {
  const test = conditionOf(loop);
  const isBounded = test && isBinary(test, "<", "<=");
  if (isBounded && (numberIn(resolveValue(test.right)) ?? Infinity) <= FEW) return true;
  return walksOf(loop).some(({ collection }) => {
    const list = unwrap(collection);
    return ts.isArrayLiteralExpression(list)
      ? list.elements.length <= FEW && !list.elements.some(ts.isSpreadElement)
      : dottedName(list) === "arguments" || (!parameterOf(list) && isEvidentlyShort(list));
  });
}

/** Under `if (item === wanted)`, or right before the loop is left. */
function runsOnceIn(node: ts.Node, loop: ts.Node): boolean {
  // A literal, an import or a constant of the file names a kind, of which there may be many.
  const isGivenOnce = (value: ts.Expression): boolean =>
    !changesWith(value, loop) &&
    (findAll(value, isThis).length > 0 ||
      variablesBehind(value).some(({ scope }) => !ts.isSourceFile(scope)));
  const picksOne = equalitiesAt(node, loop).some(
    ([side, wanted]) => changesWith(side, loop) && isGivenOnce(wanted),
  );
  const leaves = (block: ts.Node): boolean =>
    ts.isBlock(block) && alwaysLeaves(block) && findAll(block, ts.isContinueStatement).length === 0;
  return picksOne || (isLoop(loop) && ancestors(node, loop).some(leaves));
}

/** The outermost loop of its own function that evidently runs a node many times on one collection. */
export const longLoopAround = (node: ts.Node, collection: ts.Expression): ts.Node | undefined =>
  loopsAround(node).find(
    (loop) => isCarriedThrough(collection, loop) && !hasFewIterations(loop) && !runsOnceIn(node, loop),
  );

/** The same, or a loop in the file that calls the node's function, directly or not. */
export function longLoopBehind(
  node: ts.Node,
  collection: ts.Expression,
  seen = new Set<ts.Node>(),
): ts.Node | undefined {
  if (loopsAround(node).length > 0) return longLoopAround(node, collection);
  const routine = enclosingRoutine(node);
  const { root, steps = [] } = pathOf(collection) ?? {};
  if (!root || !isFunction(routine) || seen.has(routine) || steps.some((step) => "key" in step))
    return undefined;
  seen.add(routine);
  const isVariable = typeof root === "string" || isBindingRoot(root);
  const declaration = isBindingRoot(root) && contains(routine, root.scope) ? root.declaration : undefined;
  const position = parametersOf(routine).findIndex((parameter) => parameter === declaration);
  const recursive = callersOf(routine)
    .calls.filter((call) => contains(routine, call) && bindingOf(call.expression))
    .map(invocationOf);
  for (const { node: call, receiver, args } of [...callsOf(routine), ...recursive]) {
    const there = declaration ? args?.[position] : isVariable ? collection : receiver;
    const loop = there && longLoopBehind(call, there, seen);
    if (loop) return loop;
  }
  const takers = declaration ? [] : callersOf(routine).takers;
  return takers.find((call) => callbackLoopOf(call) && !hasFewIterations(call));
}

/** Whether no two iterations of its loop give a variable the same value: an index, or a key of an object or a Set. */
export function isDistinctKey(key: ts.Expression): boolean {
  const binding = bindingOf(key);
  const holder = binding && ts.findAncestor(binding.declaration, (node) => isLoop(node) || isFunction(node));
  const walks =
    holder && isFunction(holder) ? walksOf(callbackLoopCalling(holder)?.call ?? holder) : walksAround(key);
  return walks.some(({ index, element, collection, view }) => {
    if (!binding || index === binding) return !!binding;
    const source = resolveValue(collection);
    const maker = ts.isCallExpression(source) ? dottedName(source.expression) : undefined;
    const isPair = maker === "Object.entries" || (!view && isAlways(typeOf(source), "Map"));
    if (isPair)
      return !!element && ts.isArrayBindingPattern(element) && element.elements[0] === binding.declaration;
    const [spread] =
      ts.isArrayLiteralExpression(source) && source.elements.length === 1 ? source.elements : [];
    const items =
      spread && ts.isSpreadElement(spread)
        ? spread.expression
        : maker === "Array.from"
          ? (source as ts.CallExpression).arguments[0]
          : source;
    const isUnique =
      maker === "Object.keys" ||
      (!!items && (methodCall(items)?.name === "keys" || isAlways(typeOf(items), "Set")));
    return isUnique && bindingOf(element) === binding;
  });
}
