// Whether a second call can reach the same collection while the first one waits.
import { ts } from "ts-morph";
import { accessOf, type Entry } from "../../analysis/collections/entries.js";
import { callbackLoopCalling } from "../../analysis/flow/callback-loops.js";
import { expressionKey } from "../../analysis/project/expression-key.js";
import { isAssignment } from "../../analysis/project/operators.js";
import { enclosingRoutine, isInlineFunction, parametersOf } from "../../analysis/project/routines.js";
import { type Binding, bindingOf, resolveValue, writesTo } from "../../analysis/project/scope.js";
import { unwrap, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, isLoop } from "../../analysis/project/tree.js";
import { allCallsOf } from "../../analysis/values/callers.js";
import { isBindingRoot, lastName, type Path, pathOf } from "../../analysis/values/paths.js";
import { locking } from "./claims.js";

const testing = /^(?:it|test|describe|suite|(?:before|after)(?:Each|All)?)\b/;
const continuing = /(?:^|\.)(?:then|catch|finally|Promise|setTimeout|setImmediate|nextTick|queueMicrotask)$/;

/** The caller goes on only when the call is over. */
function isWaitedFor(call: ts.Node): boolean {
  const { parent } = wrapped(call);
  if (ts.isPropertyAccessExpression(parent) && ts.isCallExpression(parent.parent))
    return isWaitedFor(parent.parent);
  return ts.isAwaitExpression(parent) || ts.isReturnStatement(parent) || ts.isArrowFunction(parent);
}

/** The promise is stored, so that later callers wait for it and make no call of their own. */
function isKeptForOthers(call: ts.Node): boolean {
  const { parent } = wrapped(call);
  if (ts.isPropertyAccessExpression(parent) && ts.isCallExpression(parent.parent))
    return isKeptForOthers(parent.parent);
  return accessOf(parent)?.via === "set" || (isAssignment(parent) && !bindingOf(parent.left));
}

const isInLoop = (node: ts.Node): boolean => ancestors(node, enclosingRoutine(node)).some(isLoop);

/** Whether the calls themselves start a function again before it is done. */
function startsTwice(calls: readonly ts.Node[]): boolean {
  const loose = calls.filter((call) => !isWaitedFor(call));
  return loose.length > 0 && (calls.length > 1 || loose.some(isInLoop));
}

/** Whether two runs of a function can be under way at once, within one run of `home`. */
function mayOverlap(routine: ts.Node, home: ts.Node, seen = new Set<ts.Node>()): boolean {
  if (routine === home || ts.isSourceFile(routine) || seen.has(routine)) return false;
  seen.add(routine);
  const isCallerOverlapping = (call: ts.Node): boolean => mayOverlap(enclosingRoutine(call), home, seen);
  const { parent } = wrapped(routine);
  if (isInlineFunction(routine) && (ts.isCallExpression(parent) || ts.isNewExpression(parent))) {
    const isImmediate = unwrap(parent.expression) === routine;
    const callee = isImmediate ? "" : parent.expression.getText().replace(/\([^]*\)/, "");
    // mutex.runExclusive(async () => …), or it("…", async () => …)
    if (locking.test(callee) || testing.test(callee)) return false;
    const callbackLoop = callbackLoopCalling(routine);
    if (callbackLoop?.method === "reduce") return isCallerOverlapping(parent);
    const runsOnce =
      isImmediate ||
      continuing.test(callee) ||
      (ts.isAwaitExpression(parent.parent) && !/map|each|all|parallel|concurren/i.test(callee));
    return !runsOnce || (!isKeptForOthers(parent) && (startsTwice([parent]) || isCallerOverlapping(parent)));
  }
  const calls = allCallsOf(routine)?.filter((call) => !isKeptForOthers(call));
  return !calls || startsTwice(calls) || calls.some(isCallerOverlapping);
}

/** Whether the collection outlives a call of the function that names it here, and another call can be under way. */
export function isContended(holder: ts.Expression, seen = new Set<Binding>()): boolean {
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
    return writesTo(root).some(({ value }) => !!value && !!pathOf(value) && isContended(value, seen));
  }
  const calls = allCallsOf(home);
  if (!calls) return !callbackLoopCalling(home) && isLongLived(root, path);
  const position = parametersOf(parameter.parent).indexOf(parameter);
  const given = calls
    .flatMap((call) => call.arguments[position] ?? [])
    .filter((argument) => pathOf(argument));
  const isGivenTwice = given.some((argument) => {
    const alike = given.filter((other) => expressionKey(other) === expressionKey(argument));
    const binding = bindingOf(argument);
    const isPerIteration =
      !!binding && ancestors(binding.declaration, enclosingRoutine(argument)).some(isLoop);
    return !isPerIteration && startsTwice(alike.map(({ parent }) => parent));
  });
  return isGivenTwice || given.some((argument) => isContended(argument, seen));
}

const scratchSpace = /seen|visited|result|^acc|^out/i;
const oneCallsOwn =
  /^(?:ctx|context|req|request|res|response|opt(?:ion)?s|params|args|config|props|state|data)$/;

/** What callers out of sight pass is often one call's own, such as the `seen` of a walk. */
function isLongLived(parameter: Binding, path: Path): boolean {
  const name = lastName(path) ?? "";
  if ((parameter.declaration as ts.ParameterDeclaration).initializer || scratchSpace.test(name)) return false;
  return (
    /cache|pool|registry|store|memo/i.test(name) ||
    (path.steps.length > 0 && !oneCallsOwn.test(parameter.name))
  );
}

/** `keys.map(async (key, index) => …)` gives each run a key of its own. */
export function hasOwnKey({ key, holder }: Entry): boolean {
  const binding = bindingOf(key);
  const callbackLoop = binding?.kind === "parameter" ? callbackLoopCalling(binding.scope) : undefined;
  const root = pathOf(holder)?.root;
  if (!binding || !callbackLoop || !root || !isBindingRoot(root)) return false;
  if (mayOverlap(enclosingRoutine(callbackLoop.call), enclosingRoutine(root.declaration))) return false;
  const isIndex = (binding.scope as ts.SignatureDeclaration).parameters[1] === binding.declaration;
  return (
    isIndex ||
    /^Object\.(?:keys|entries)\(|\bnew Set\b|\.keys\(\)/.test(resolveValue(callbackLoop.collection).getText())
  );
}
