// Whether a removal can run a second time.
import { ts } from "ts-morph";
import { isSettingUp } from "../../analysis/calls/target.js";
import { type Mutation, mutationOf, mutationsIn } from "../../analysis/collections/mutations.js";
import { runningRoutine } from "../../analysis/flow/callback-loops.js";
import type { Guard } from "../../analysis/flow/graph.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { expressionKey, sameExpression } from "../../analysis/project/expression-key.js";
import { callsWithin } from "../../analysis/project/file-index.js";
import { isBinary, writerOf } from "../../analysis/project/operators.js";
import {
  enclosingRoutine,
  functionName,
  type FunctionNode,
  isFunction,
  isInlineFunction,
} from "../../analysis/project/routines.js";
import {
  bindingOf,
  isValue,
  referencesTo,
  referencesWithin,
  resolveValue,
} from "../../analysis/project/scope.js";
import { isDereference } from "../../analysis/project/shapes.js";
import {
  calledName,
  callOn,
  methodCall,
  type MethodCall,
  textIn,
  wrapped,
} from "../../analysis/project/syntax.js";
import { contains, findAll } from "../../analysis/project/tree.js";
import { changeBy } from "../../analysis/values/arithmetic.js";
import { allCallsOf, callersOf } from "../../analysis/values/callers.js";
import { isFreshObject } from "../../analysis/values/falsiness.js";
import { sameCollection, samePath } from "../../analysis/values/paths.js";
import { isPlaceholder, nearPlaceOf } from "../../analysis/values/places.js";
import {
  isNamedAsPrivate,
  lifecycleHook,
  SUBSCRIBING,
  suggests,
  unsubscribing,
  visitorHook,
} from "../../models/name-guesses.js";
import { indexedBy, storesIn } from "./mentions.js";

/** `if (closed) return; closed = true;` and `if (byId[id]) { delete byId[id]; … }` */
export function runsOnce({ test }: Guard, splice: ts.Node): boolean {
  const routine = enclosingRoutine(splice);
  if (!contains(routine, test) || ts.isSourceFile(routine)) return false;
  const subject = ts.isBinaryExpression(test) && !isBinary(test, "=") ? test.left : test;
  // `if (!this.recent) this.recent = []` only makes the list.
  const isSetLater = (place: ts.Node): boolean => {
    const store = storesIn(routine, expressionKey(place)).at(-1);
    // `if (--this.users === 0)` counts down to one moment.
    const isCounted = !!store && !!changeBy(writerOf(store) ?? store)?.amount;
    return (
      !!store &&
      (isCounted || store.pos >= test.end) &&
      !sameCollection(store, mutationOf(splice)?.collection ?? test)
    );
  };
  if ([subject, resolveValue(subject)].some(isSetLater)) return true;
  // `if (at !== -1) { listeners.splice(at, 1); … }` is not entered again.
  const isTakenOut = ({ position, node }: Mutation): boolean =>
    node !== splice && !!position && !!bindingOf(subject) && bindingOf(position) === bindingOf(subject);
  if (subject !== test && mutationsIn(routine, { pos: test.end, end: splice.pos }).some(isTakenOut))
    return true;
  const asked = methodCall(resolveValue(subject));
  const deletions = asked?.args[0] ? deletionsIn(routine, entryKey(asked)) : [];
  return deletions.some((deletion) => guardsAt(deletion).length <= guardsAt(splice).length);
}

const entryKey = ({ receiver, args }: MethodCall): string =>
  [receiver, ...args.slice(0, 1)].map(expressionKey).join();

const deletionsIn = indexedBy(ts.isCallExpression, (node) => {
  const call = methodCall(node);
  return call?.name === "delete" ? [entryKey(call)] : [];
});

/** `target.removeEventListener("dispose", onDispose)` inside `onDispose`. */
export function unsubscribesItself(splice: ts.Node): boolean {
  const routine = enclosingRoutine(splice);
  const own = bindingOf(isFunction(routine) ? ts.getNameOfDeclaration(routine) : undefined);
  const unsubscribes = ({ parent }: ts.Node): boolean =>
    /^(?:off|remove\w*Listener)$/.test(methodCall(parent)?.name ?? "");
  return !!own && referencesWithin(own, routine).some(unsubscribes);
}

/** A callback that is only given to calls or called by the code around it, or the clean-up of an effect. */
export function isCalledOnce(routine: ts.Node): boolean {
  if (!isFunction(routine)) return false;
  const { parent } = wrapped(routine);
  if (ts.isReturnStatement(parent)) {
    const call = enclosingRoutine(parent).parent as ts.Node | undefined;
    return !!call && ts.isCallOrNewExpression(call) && suggests(calledName(call), "cleansUp");
  }
  const [{ calls }, takers] = [callersOf(routine), takersOf(routine)];
  // `close` follows whatever else ends a stream.
  if (takers.length > 1 && takers.some((taker) => textIn(taker.arguments?.[0]) === "close")) return false;
  const name = bindingOf(ts.getNameOfDeclaration(routine));
  const isLocal =
    !!name && !ts.isSourceFile(name.scope) && referencesTo(name).length === calls.length + takers.length;
  return calls.length === 0 ? takers.length > 0 : isLocal;
}

/** The calls that are given a function, bound or not. */
function takersOf(routine: FunctionNode): (ts.CallExpression | ts.NewExpression)[] {
  const bound = callOn(routine);
  const taker = bound?.name === "bind" ? bound.node.parent : routine;
  return ts.isCallOrNewExpression(taker) ? [taker] : callersOf(routine).takers;
}

export const isListener = (routine: ts.Node): boolean =>
  isFunction(routine) &&
  takersOf(routine).some((taker) => SUBSCRIBING.includes(calledName(taker)?.replace(/^\$/, "") ?? ""));

/** A framework or a tree's walker calls it, once for each element. */
export function isHook(routine: ts.Node): boolean {
  if (!isFunction(routine)) return false;
  const holder = ts.isPropertyAssignment(routine.parent) ? routine.parent.parent : routine.parent;
  const isVisitor =
    ts.isObjectLiteralExpression(holder) &&
    holder.properties.some(({ name }) => visitorHook.test(name?.getText() ?? ""));
  return isVisitor || lifecycleHook.test(functionName(routine) ?? "");
}

/** Whether callers out of sight may call it, as often as they like and with anything. */
export function isOpenToCallers(routine: ts.Node): boolean {
  if (!isFunction(routine) || isHook(routine)) return false;
  const isPrivate = isNamedAsPrivate(functionName(routine)) && !bindingOf(ts.getNameOfDeclaration(routine));
  return !isPrivate && !allCallsOf(routine) && !isCalledOnce(routine);
}

/** Whether a second call can get as far as the node. */
export function mayRunAgain(node: ts.Node): boolean {
  const routine = runningRoutine(node);
  return (
    isOpenToCallers(routine) &&
    !isSettingUp(node) &&
    !findAll(routine, isValue).some((place) => isClearing(place) && isNeededBefore(place, node))
  );
}

/** The `this.el` of `this.el = null` or of `delete this.el`. */
export function isClearing(place: ts.Node): boolean {
  const writer = writerOf(place) ?? place;
  return (
    ts.isDeleteExpression(writer) ||
    (isBinary(writer, "=") && isPlaceholder(writer.right) && !isFreshObject(writer.right))
  );
}

/** `this.el.dispose()`, which throws once `this.el` has been cleared. */
function isNeededBefore(place: ts.Expression, node: ts.Node): boolean {
  const reads = findAll(runningRoutine(node), isValue).filter((read) => read.end <= node.pos);
  const isPlace = (read: ts.Expression): boolean => samePath(nearPlaceOf(read), nearPlaceOf(place));
  return reads.some((read) => isDereference(read) && isPlace(read) && guardsAt(read).length === 0);
}

/** `range.on("gone", () => { …; range.detach(); })`: the element's own handler, after which it is silent. */
export function endsItsSource(element: ts.Expression, splice: ts.Node): boolean {
  const routine = enclosingRoutine(splice);
  const isOnElement = (call: MethodCall | undefined): call is MethodCall =>
    !!call && sameExpression(call.receiver, element);
  const subscription = isInlineFunction(routine) ? methodCall(routine.parent) : undefined;
  if (!isOnElement(subscription) || !SUBSCRIBING.includes(subscription.name)) return false;
  const calls = callsWithin(splice.getSourceFile(), routine).map(methodCall).filter(isOnElement);
  return subscription.name === "once" || calls.some(({ name }) => unsubscribing.test(name));
}
