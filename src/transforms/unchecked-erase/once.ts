// Finds what keeps a removal from running a second time.
import { ts } from "ts-morph";
import { type Mutation, mutationOf, mutationsIn } from "../../analysis/collections/mutations.js";
import type { Guard } from "../../analysis/flow/graph.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { expressionKey, sameExpression } from "../../analysis/project/expression-key.js";
import { callsWithin } from "../../analysis/project/file-index.js";
import { isBinary } from "../../analysis/project/operators.js";
import { enclosingRoutine, isFunction, isInlineFunction } from "../../analysis/project/routines.js";
import { bindingOf, referencesWithin, resolveValue } from "../../analysis/project/scope.js";
import { calledName, methodCall, type MethodCall, wrapped } from "../../analysis/project/syntax.js";
import { contains } from "../../analysis/project/tree.js";
import { callersOf } from "../../analysis/values/callers.js";
import { sameCollection } from "../../analysis/values/paths.js";
import { SUBSCRIBING, unsubscribing } from "../../models/callback-names.js";
import { suggests } from "../../models/name-guesses.js";
import { indexedBy, storesIn } from "./mentions.js";

/** `if (closed) return; closed = true;` and `if (byId[id]) { delete byId[id]; … }` */
export function runsOnce({ test }: Guard, splice: ts.Node): boolean {
  const routine = enclosingRoutine(splice);
  if (!contains(routine, test) || ts.isSourceFile(routine)) return false;
  const subject = ts.isBinaryExpression(test) && !isBinary(test, "=") ? test.left : test;
  // `if (!this.recent) this.recent = []` only makes the list.
  const isSetLater = (place: ts.Node): boolean => {
    const store = storesIn(routine, expressionKey(place)).at(-1);
    return !!store && store.pos >= test.end && !sameCollection(store, mutationOf(splice)?.collection ?? test);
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

/** A callback that is given to a call, or the clean-up of an effect. */
export function isCalledOnce(routine: ts.Node): boolean {
  const { parent } = wrapped(routine);
  const callers = isFunction(routine) ? callersOf(routine) : undefined;
  if (!ts.isReturnStatement(parent))
    return !!callers && callers.calls.length === 0 && callers.takers.length > 0;
  const call = enclosingRoutine(parent).parent as ts.Node | undefined;
  return !!call && ts.isCallOrNewExpression(call) && suggests(calledName(call), "cleansUp");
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
