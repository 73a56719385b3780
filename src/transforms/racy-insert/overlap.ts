// Whether a second call can reach the same collection while the first one waits.
import { ts } from "ts-morph";
import { foreignName } from "../../analysis/calls/resolve.js";
import { type Access, accessOf, type Entry } from "../../analysis/collections/entries.js";
import { isDistinctKey } from "../../analysis/collections/long-loops.js";
import { callbackLoopCalling } from "../../analysis/flow/callback-loops.js";
import { expressionKey } from "../../analysis/project/expression-key.js";
import { isAssignment } from "../../analysis/project/operators.js";
import {
  enclosingRoutine,
  type FunctionNode,
  isInlineFunction,
  parametersOf,
} from "../../analysis/project/routines.js";
import { type Binding, bindingOf, writesTo } from "../../analysis/project/scope.js";
import { calledName, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, contains, isLoop } from "../../analysis/project/tree.js";
import { allCallsOf, callersOf } from "../../analysis/values/callers.js";
import { isFreshObject } from "../../analysis/values/falsiness.js";
import { isBindingRoot, type Path, pathOf } from "../../analysis/values/paths.js";
import { variablesBehind } from "../../analysis/values/reaching.js";
import { suggests } from "../../models/name-guesses.js";
import { isLocking } from "./locks.js";

const continuing = /^(?:then|catch|finally|Promise|setTimeout|setImmediate|nextTick|queueMicrotask)$/;

/** What is done with the promise of a call, after any `.then(…)` and its kin. */
function userOf(call: ts.Node): ts.Node {
  const { parent } = wrapped(call);
  return ts.isPropertyAccessExpression(parent) && ts.isCallExpression(parent.parent)
    ? userOf(parent.parent)
    : parent;
}

/** The caller goes on only when the call is over. */
const isWaitedFor = (call: ts.Node): boolean =>
  [ts.isAwaitExpression, ts.isReturnStatement, ts.isArrowFunction].some((test) => test(userOf(call)));

/** The promise is stored, so that later callers wait for it and make no call of their own. */
function isKeptForOthers(call: ts.Node): boolean {
  const user = userOf(call);
  return accessOf(user)?.via === "set" || (isAssignment(user) && !bindingOf(user.left));
}

const isInLoop = (node: ts.Node): boolean => ancestors(node, enclosingRoutine(node)).some(isLoop);

/** Whether the calls themselves start a function again before it is done. */
function startsTwice(calls: readonly ts.Node[]): boolean {
  const loose = calls.filter((call) => !isWaitedFor(call));
  return loose.length > 0 && (calls.length > 1 || loose.some(isInLoop));
}

/** Whether two runs of a function can be under way at once, within one run of `home`. */
export function mayOverlap(routine: ts.Node, home: ts.Node, seen = new Set<ts.Node>()): boolean {
  if (routine === home || ts.isSourceFile(routine) || seen.has(routine)) return false;
  seen.add(routine);
  const isCallerOverlapping = (call: ts.Node): boolean => mayOverlap(enclosingRoutine(call), home, seen);
  const { parent } = wrapped(routine);
  if (isInlineFunction(routine) && (ts.isCallExpression(parent) || ts.isNewExpression(parent))) {
    const name = foreignName(parent);
    // mutex.runExclusive(async () => …), or it("…", async () => …)
    if (isLocking(parent) || suggests(name, "tests")) return false;
    const callbackLoop = callbackLoopCalling(routine);
    if (callbackLoop?.method === "reduce") return isCallerOverlapping(parent);
    const runsOnce = unwrap(parent.expression) === routine || continuing.test(calledName(parent) ?? "");
    // await withTurn(key, async () => …) may be a lock, whatever it is called.
    if (!runsOnce && !callbackLoop && !suggests(name, "fansOut") && isWaitedFor(parent)) return false;
    return !runsOnce || (!isKeptForOthers(parent) && (startsTwice([parent]) || isCallerOverlapping(parent)));
  }
  const calls = allCallsOf(routine)?.filter((call) => !isKeptForOthers(call));
  return !calls || startsTwice(calls) || calls.some(isCallerOverlapping);
}

/** Whether the collection outlives a call of the function that names it here, and another call can be under way. */
export function isContended(holder: ts.Expression, insert: Access, seen = new Set<Binding>()): boolean {
  const routine = enclosingRoutine(holder);
  const path = pathOf(holder);
  if (!path) return false;
  const { root } = path;
  if (!isBindingRoot(root)) return mayOverlap(routine, holder.getSourceFile());
  if (seen.has(root)) return false;
  seen.add(root);
  const home = enclosingRoutine(root.declaration);
  if (mayOverlap(routine, home)) return true;
  const parameter = ts.findAncestor(root.declaration, ts.isParameter);
  if (root.kind !== "parameter" || !parameter) {
    // let users = this.byRoom.get(room); …
    return writesTo(root).some(({ value }) => !!value && !!pathOf(value) && isContended(value, insert, seen));
  }
  const calls = allCallsOf(home);
  if (!calls) return !callbackLoopCalling(home) && isLongLived(parameter, path, insert);
  const position = parametersOf(parameter.parent).indexOf(parameter);
  const given = calls
    .flatMap((call) => call.arguments[position] ?? [])
    .filter((argument) => pathOf(argument));
  const isGivenTwice = given.some((argument) => {
    const alike = given.filter((other) => expressionKey(other) === expressionKey(argument));
    const binding = bindingOf(argument);
    return !(binding && isInLoop(binding.declaration)) && startsTwice(alike.map(({ parent }) => parent));
  });
  return isGivenTwice || given.some((argument) => isContended(argument, insert, seen));
}

/**
 * Callers out of sight who pass the collection and the key apart keep it for several calls. Not so the `seen` of
 * a walk: it is a Set, is made by default, or is handed down to the function itself.
 */
function isLongLived(
  parameter: ts.ParameterDeclaration,
  { root, steps }: Path,
  { key, via }: Access,
): boolean {
  const routine = parameter.parent as FunctionNode;
  const { initializer } = (root as Binding).declaration as ts.ParameterDeclaration;
  const isRecursive = callersOf(routine).calls.some((call) => contains(routine, call));
  if (isRecursive || (initializer && isFreshObject(initializer)) || (via === "add" && steps.length === 0))
    return false;
  return variablesBehind(key).some(
    (variable) => variable !== root && variable.kind === "parameter" && variable.scope === routine,
  );
}

/** `keys.map(async (key, index) => …)` gives each run a key of its own. */
export function hasOwnKey({ key, holder }: Entry): boolean {
  const call = callbackLoopCalling(bindingOf(key)?.scope ?? key)?.call;
  const root = pathOf(holder)?.root;
  if (!call || !root || !isBindingRoot(root)) return false;
  return isDistinctKey(key) && !mayOverlap(enclosingRoutine(call), enclosingRoutine(root.declaration));
}
