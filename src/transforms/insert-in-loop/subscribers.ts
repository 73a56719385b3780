// Subscribers in a Set or Map that leave it and join it again while they run.
import type { ts } from "ts-morph";
import type { Change, Recognizer } from "../../analysis/calls/changes.js";
import type { Invocation } from "../../analysis/calls/resolve.js";
import { isCurrent, matchOf, roleOf, rolesWithin } from "../../analysis/calls/roles.js";
import { invocationsIn } from "../../analysis/calls/summaries.js";
import type { Target } from "../../analysis/calls/target.js";
import { changesElsewhere } from "../../analysis/collections/changes-elsewhere.js";
import { withQuickLook } from "../../analysis/collections/may-change.js";
import { resubscription } from "../../analysis/collections/resubscription.js";
import { localFunction } from "../../analysis/project/functions.js";
import { enclosingRoutine, isFunction, isInlineFunction } from "../../analysis/project/routines.js";
import { bindingOf, writesTo } from "../../analysis/project/scope.js";
import { callsMethod } from "../../analysis/project/shapes.js";
import { isThis, methodCall } from "../../analysis/project/syntax.js";
import { contains, findAll } from "../../analysis/project/tree.js";

/** For an insertion, `current` is the same key again, and `next` one that is made from it. */
export const keyedRecognizer: Recognizer = withQuickLook((invocation, frame) => {
  const call = methodCall(invocation.node);
  const [key] = call?.args ?? [];
  if (!call || !key || !/^(?:add|set|delete)$/.test(call.name) || !matchOf(call.receiver, frame)) return [];
  const role = roleOf(key, frame);
  const isDerived = rolesWithin(key, frame).some(({ kind }) => kind === "element");
  const action = call.name === "delete" ? "remove" : "insert";
  const isOwn = action === "remove" ? role?.kind === "element" : isCurrent(role);
  return [{ action, subject: isOwn ? "current" : isDerived ? "next" : "other" }];
});

/** `function redraw() { stop(); stop = observe(redraw); }` or `function wait() { once(wait); }` */
function subscribesItself(target: Target, removals: Change[]): ts.Node | undefined {
  const again = resubscription(target, keyedRecognizer);
  if (!again?.isOfItself || !again.routine.body || removals.length === 0) return undefined;
  const { call, routine, adder } = again;
  // Adding what is still there changes nothing, so a call that may take it out must come first.
  const mayLeave = invocationsIn(again.routine.body).some(
    ({ node, args = [] }) =>
      node.end <= call.node.pos &&
      (args.length === 0 || args.some((value) => localFunction(value) === routine)),
  );
  const isWrapped = (inner: ts.Node): boolean =>
    invocationsIn(inner).some(({ callee }) => bindingOf(callee)?.scope === adder);
  const wraps = !!adder.body && findAll(adder.body, isInlineFunction).some(({ body }) => isWrapped(body));
  return mayLeave || wraps ? call.node : undefined;
}

/** An effect that drops its dependencies, makes itself the active one, and is added again by whatever it reads. */
function isTrackedAgain({ site }: Change): boolean {
  const active = bindingOf(methodCall(site)?.args[0]);
  if (!active || contains(enclosingRoutine(site), active.declaration)) return false;
  return writesTo(active).some(({ name, value }) => {
    const effect = enclosingRoutine(name);
    if (!value || !isFunction(effect) || !effect.body) return false;
    const isItself = (node: ts.Expression): boolean =>
      isThis(value) ? isThis(node) : localFunction(node) === effect;
    const deletes = ({ node }: Invocation): boolean => callsMethod(node, "delete");
    const dropsItself = (call: Invocation): boolean => {
      if (!call.args?.some(isItself)) return false;
      const cleanUp = localFunction(call.callee)?.body;
      return deletes(call) || (!!cleanUp && invocationsIn(cleanUp).some(deletes));
    };
    return isItself(value) && invocationsIn(effect.body).some(dropsItself);
  });
}

/** The call by which a subscriber that the file shows comes back. */
export function returningSubscriber(target: Target): { node: ts.Node; isSet: boolean } | undefined {
  const elsewhere = changesElsewhere(target, keyedRecognizer);
  const insertions = elsewhere.filter(({ action }) => action === "insert");
  const [first] = insertions;
  if (!first) return undefined;
  const removals = elsewhere.filter(({ action }) => action === "remove");
  const node = insertions.find(isTrackedAgain)?.site ?? subscribesItself(target, removals);
  return node && { node, isSet: methodCall(first.site)?.name === "add" };
}
