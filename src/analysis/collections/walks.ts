// One description for every way of going through a collection.
import { ts } from "ts-morph";
import {
  backwardMethods,
  type CallbackLoop,
  callbackLoopCalling,
  callbackLoopOf,
  runsInPlace,
} from "../flow/callback-loops.js";
import { jumpTarget } from "../flow/jumps.js";
import { sameExpression } from "../project/expression-key.js";
import { plainFunction } from "../project/functions.js";
import { memo, withoutCycles } from "../project/memo.js";
import { type FunctionNode, isFunction, parametersOf } from "../project/routines.js";
import {
  type Binding,
  bindingOf,
  changesWith,
  isValue,
  referencesWithin,
  writesWithin,
} from "../project/scope.js";
import { methodCall, unwrap } from "../project/syntax.js";
import { contains, findAll, isEnumeration, isLoop } from "../project/tree.js";
import { callersOf } from "../values/callers.js";
import { isReplacedWithin, pathOf, sameCollection, writtenPath } from "../values/paths.js";
import { sameThroughAccessor } from "../values/places.js";
import { type Counter, countersOf } from "./counters.js";

export interface Walk {
  node: ts.IterationStatement | ts.CallExpression;
  syntax: "counted" | "for-of" | "for-in" | "callback";
  /** As the loop's head spells it, without `.entries()`, `.keys()` or `.values()`. */
  collection: ts.Expression;
  direction: "forward" | "backward";
  /** Whether elements that are appended on the way are visited (`live`) or not. */
  bound: Counter["bound"];
  body: ts.Statement | ts.ConciseBody;
  /** The index, or the key of a map. */
  index?: Binding;
  /** The name or pattern that the head gives each element. A counted loop has none. */
  element?: ts.Node;
  /** A callback's parameter for the collection itself. */
  self?: Binding;
  view?: "keys" | "values" | "entries";
  counter?: Counter;
  callbackLoop?: CallbackLoop;
  /** The callback, which may be declared elsewhere in the file. */
  routine?: FunctionNode;
}

const NONE: readonly Walk[] = [];

/** The walks that a loop or a call makes. A counted loop may walk several arrays side by side. */
export const walksOf = memo((node: ts.Node): readonly Walk[] => {
  if (isEnumeration(node)) return [enumeration(node)];
  if (!isLoop(node)) return callbackWalks(callbackLoopOf(node));
  return countersOf(node).map((counter) => {
    const { collection, direction, bound, index } = counter;
    return { node, syntax: "counted", collection, direction, bound, index, counter, body: node.statement };
  });
});

/** The walks in whose iterations a node runs, innermost first. */
export function walksAround(node: ts.Node): Walk[] {
  const walks: Walk[] = [];
  for (let outer = node.parent; outer; outer = outer.parent) {
    if (isLoop(outer) && contains(outer.statement, node)) walks.push(...walksOf(outer));
    else if (ts.isClassLike(outer)) break;
    else if (isFunction(outer)) {
      const callbackLoop = callbackLoopCalling(outer);
      if (!callbackLoop) return [...walks, ...walksCalling(outer)];
      walks.push(...walksOf(callbackLoop.call));
    }
  }
  return walks;
}

/** The walks that name a function as their callback: `xs.forEach(prune)`. */
const walksCalling = (routine: FunctionNode): Walk[] =>
  callersOf(routine)
    .takers.flatMap(walksOf)
    .filter((walk) => walk.routine === routine);

function enumeration(node: ts.ForInOrOfStatement): Walk {
  const { initializer, expression, statement: body } = node;
  const target = ts.isVariableDeclarationList(initializer) ? initializer.declarations[0]?.name : initializer;
  const shared = { node, body, direction: "forward" } as const;
  if (ts.isForInStatement(node))
    return { ...shared, syntax: "for-in", collection: expression, bound: "cached", index: bindingOf(target) };
  const walk = { ...shared, syntax: "for-of", bound: "live" } as const;
  const call = methodCall(unwrap(expression));
  const view = call?.args.length === 0 ? call.name : undefined;
  if (call && view === "keys") return { ...walk, collection: call.receiver, view, index: bindingOf(target) };
  if (call && view === "values") return { ...walk, collection: call.receiver, view, element: target };
  if (!call || view !== "entries") return { ...walk, collection: expression, element: target };
  const [index, element] = (target && ts.isArrayBindingPattern(target) ? target.elements : []).map((part) =>
    ts.isBindingElement(part) && !part.dotDotDotToken ? part.name : undefined,
  );
  return { ...walk, collection: call.receiver, view, index: bindingOf(index), element };
}

export function callbackWalks(callbackLoop: CallbackLoop | undefined): readonly Walk[] {
  const routine = callbackLoop && plainFunction(callbackLoop.callback);
  if (!callbackLoop || !routine?.body || routine.asteriskToken) return NONE;
  if (routine.getSourceFile() !== callbackLoop.call.getSourceFile()) return NONE;
  const names = parametersOf(routine).map(({ name, dotDotDotToken }) => (dotDotDotToken ? undefined : name));
  if (callbackLoop.method.startsWith("reduce")) names.shift();
  const [element, index, self] = callbackLoop.via === "jquery" ? [names[1], names[0]] : names;
  return [
    {
      node: callbackLoop.call,
      syntax: "callback",
      collection: callbackLoop.collection,
      direction: backwardMethods.includes(callbackLoop.method) ? "backward" : "forward",
      bound: "cached",
      body: routine.body,
      element,
      index: bindingOf(index),
      self: bindingOf(self),
      callbackLoop,
      routine,
    },
  ];
}

/** Whether an expression in the loop names the collection that is walked. */
export function isWalked(expression: ts.Expression, walk: Walk): boolean {
  return (
    (!!walk.self && bindingOf(expression) === walk.self) ||
    sameCollection(expression, walk.collection) ||
    sameThroughAccessor(expression, walk.collection)
  );
}

/** Whether the body may point the collection's name at another collection. */
export function isReplacedIn(walk: Walk): boolean {
  const file = walk.node.getSourceFile();
  return [pathOf(walk.collection), writtenPath(walk.collection)].some(
    (path) => !!path && isReplacedWithin(path, walk.body, file),
  );
}

/** Whether an expression in the loop is the element of this iteration: its name, `xs[i]`, or a variable set to one. */
export const isCurrentElement = withoutCycles(false, (expression: ts.Expression, walk: Walk): boolean => {
  const node = unwrap(expression);
  if (ts.isElementAccessExpression(node))
    return (
      !!walk.index && bindingOf(node.argumentExpression) === walk.index && isWalked(node.expression, walk)
    );
  if (walk.callbackLoop?.via === "jquery" && node.kind === ts.SyntaxKind.ThisKeyword) return true;
  const binding = bindingOf(node);
  if (!binding) return false;
  const writes = writesWithin(binding, walk.counter ? walk.node : walk.body);
  if (walk.element && sameExpression(node, walk.element)) return writes.length === 0;
  return writes.length > 0 && writes.every(({ value }) => !!value && isCurrentElement(value, walk));
});

/** Whether the walk writes to a variable that the code reads. */
export const variesIn = (code: ts.Node, { node, routine }: Walk): boolean =>
  changesWith(code, routine ?? node);

/** A jump that goes on to the next iteration. */
export const endsIteration = (jump: ts.Node, { node, routine }: Walk): boolean =>
  routine ? ts.isReturnStatement(jump) : ts.isContinueStatement(jump) && jumpTarget(jump) === node;

/** A jump that leaves the walk. */
export function endsWalk(jump: ts.Node, walk: Walk): boolean {
  if (endsIteration(jump, walk)) return false;
  if (ts.isBreakOrContinueStatement(jump)) return !contains(walk.body, jumpTarget(jump) ?? walk.node);
  return ts.isThrowStatement(jump) || ts.isReturnStatement(jump);
}

/** The places in some code that name the walked collection. */
export const mentionsOf = (walk: Walk, code: ts.Node): ts.Expression[] =>
  findAll(
    code,
    (part): part is ts.Expression => (isValue(part) || ts.isCallExpression(part)) && isWalked(part, walk),
    runsInPlace,
  );

export const isByReference = ({ callbackLoop, routine }: Walk): boolean => !!callbackLoop && !routine;

export const indexUsesIn = ({ index, body }: Walk): ts.Identifier[] =>
  index ? referencesWithin(index, body) : [];
