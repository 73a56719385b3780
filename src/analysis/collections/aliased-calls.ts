// What an iteration does to an object under names that the summaries do not follow: a field, a context, a closure.
import { ts } from "ts-morph";
import { callbackName, emitting } from "../../models/name-guesses.js";
import type { Change } from "../calls/changes.js";
import { effectsOf } from "../calls/effects.js";
import { calleesOf } from "../calls/resolve.js";
import { lazy } from "../project/memo.js";
import { importOf } from "../project/modules.js";
import { enclosingRoutine, type FunctionNode, isInlineFunction } from "../project/routines.js";
import { bindingOf } from "../project/scope.js";
import { callOn, methodCall, type MethodCall, propertyRead, wrapped } from "../project/syntax.js";
import { contains } from "../project/tree.js";
import { aliasesOf } from "../values/aliases.js";
import { callersOf, isLedToFrom } from "../values/callers.js";
import type { Walk } from "./walks.js";

/** `task()`, `this.onChange()` or `node.dispatchEvent(…)`. */
function runsCallback(node: ts.Node): boolean {
  if (!ts.isCallExpression(node)) return false;
  const name = methodCall(node)?.name;
  if (name !== undefined) return callbackName.test(name) || emitting.test(name);
  const variable = bindingOf(node.expression);
  return !!variable && !importOf(variable) && calleesOf(node.expression).length === 0;
}

/** A use of one of the object's `methods` that an iteration may reach. It goes by name: enough to doubt a fix, not to report a bug. */
export function aliasedCall(
  { body }: Walk,
  object: ts.Expression,
  methods: readonly string[],
  counts: (call: MethodCall) => boolean,
): ts.Node | undefined {
  const reached = lazy(() => {
    const { opaque, changes } = effectsOf(body, [], calleesOf);
    const calls = new Set([...opaque, ...changes.map(({ node }) => node)]);
    return { calls, isOpen: opaque.length > 0, callsBack: opaque.some(runsCallback) };
  });
  const isReached = (call: ts.Node): boolean =>
    reached().calls.has(call) || (reached().callsBack && isLedToFrom([call], isCallback));
  const isCallback = (routine: FunctionNode): boolean =>
    callersOf(routine).isUsedAsValue ||
    (isInlineFunction(routine) && callersOf(routine).calls.some((call) => contains(body, call)));
  for (const mention of aliasesOf(object).mentions) {
    const [method, call] = [wrapped(mention).parent, callOn(mention)];
    if (!methods.includes(propertyRead(method)?.name ?? "")) continue;
    // `seen.add.bind(seen)` may run behind any call.
    if (call ? counts(call) && isReached(call.node) : reached().isOpen) return call?.node ?? method;
  }
  return undefined;
}

/** Whether a call stands neither in the loop nor in a function whose changes the summaries have listed. */
export const isUnsummarised = (call: ts.Node, { body }: Walk, changes: readonly Change[]): boolean =>
  !contains(body, call) && !changes.some(({ site }) => enclosingRoutine(site) === enclosingRoutine(call));
