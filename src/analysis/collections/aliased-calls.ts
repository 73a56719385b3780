// What an iteration does to an object under names that the summaries do not follow: a field, a context, a closure.
import type { ts } from "ts-morph";
import type { Change } from "../calls/changes.js";
import { effectsOf } from "../calls/effects.js";
import { calleesOf } from "../calls/resolve.js";
import { lazy } from "../project/memo.js";
import { enclosingRoutine } from "../project/routines.js";
import { callOn, type MethodCall, propertyRead, wrapped } from "../project/syntax.js";
import { contains } from "../project/tree.js";
import { aliasesOf } from "../values/aliases.js";
import type { Walk } from "./walks.js";

/** A use of one of the object's `methods` that an iteration may reach. It goes by name: enough to doubt a fix, not to report a bug. */
export function aliasedCall(
  { body }: Walk,
  object: ts.Expression,
  methods: RegExp,
  counts: (call: MethodCall) => boolean,
): ts.Node | undefined {
  const reached = lazy(() => {
    const { opaque, changes } = effectsOf(body, [], calleesOf);
    return { isOpen: opaque.length > 0, calls: new Set([...opaque, ...changes.map(({ node }) => node)]) };
  });
  for (const mention of aliasesOf(object).mentions) {
    const [method, call] = [wrapped(mention).parent, callOn(mention)];
    if (!methods.test(propertyRead(method)?.name ?? "")) continue;
    // `seen.add.bind(seen)` may run behind any call.
    if (call ? counts(call) && reached().calls.has(call.node) : reached().isOpen) return call?.node ?? method;
  }
  return undefined;
}

/** Whether a call stands neither in the loop nor in a function whose changes the summaries have listed. */
export const isUnsummarised = (call: ts.Node, { body }: Walk, changes: readonly Change[]): boolean =>
  !contains(body, call) && !changes.some(({ site }) => enclosingRoutine(site) === enclosingRoutine(call));
