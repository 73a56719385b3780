// The reasons not to believe a chain of calls that seems to remove under a walk.
import { ts } from "ts-morph";
import type { Change } from "../../analysis/calls/changes.js";
import { calleesOf, type Invocation, invocationOf } from "../../analysis/calls/resolve.js";
import { invocationsIn } from "../../analysis/calls/summaries.js";
import type { Target } from "../../analysis/calls/target.js";
import { insertedBy, insertionsInto } from "../../analysis/collections/contents.js";
import { loopsAround } from "../../analysis/collections/long-loops.js";
import { DEEPEST_CALLBACK } from "../../analysis/collections/may-change.js";
import { mutationOf } from "../../analysis/collections/mutations.js";
import { isCommand } from "../../analysis/collections/stored-callbacks.js";
import { isCurrentElement, type Walk } from "../../analysis/collections/walks.js";
import { runningRoutine } from "../../analysis/flow/callback-loops.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { localFunction } from "../../analysis/project/functions.js";
import { isAssignment } from "../../analysis/project/operators.js";
import {
  enclosingRoutine,
  isFunction,
  isInlineFunction,
  returnedValues,
} from "../../analysis/project/routines.js";
import { bindingOf, isValue, resolveValue } from "../../analysis/project/scope.js";
import { isThis, methodCall, propertyRead } from "../../analysis/project/syntax.js";
import { contains, findAll } from "../../analysis/project/tree.js";
import { callersOf, parameterOf } from "../../analysis/values/callers.js";
import { isNewArray } from "../../analysis/values/escape.js";
import { declaredMembers } from "../../analysis/values/methods.js";
import { isBindingRoot } from "../../analysis/values/paths.js";
import { nearPlaceOf } from "../../analysis/values/places.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { membersInFile } from "../../analysis/values/types/members.js";
import { arrays } from "../../models/lists/arrays.js";
import { suggests } from "../../models/name-guesses.js";
import { isSamePlace } from "../requirements/changed-state.js";

/** A callback further down counts where the list holds subscribers, or where some callback does take an element out. */
export function isTelling(
  { depth, node, site }: Change,
  { name }: Target,
  { node: wayOut }: Change,
): boolean {
  if (depth === 0) return true;
  // A helper whose result is used is called for that result, as a test in `find` is.
  if (depth > DEEPEST_CALLBACK || ts.isReturnStatement(node.parent) || !isCommand(node)) return false;
  // The element's `update` is not the one that holds the loop.
  if (enclosingRoutine(site) === runningRoutine(node)) return false;
  return suggests(name, "subscribers") || suggests(name, "events") || isCalledBack(enclosingRoutine(wayOut));
}

const isCalledBack = (routine: ts.Node): boolean =>
  isFunction(routine) &&
  (callersOf(routine).isUsedAsValue ||
    callersOf(routine)
      .calls.map(runningRoutine)
      .some(
        (caller) =>
          isFunction(caller) && !ts.isSourceFile(enclosingRoutine(caller)) && isInlineFunction(caller),
      ));

/** The function that removes also puts something in at a position, or the loop does at its own index. */
export function isReplacement({ node, site }: Change, changes: readonly Change[], { index }: Walk): boolean {
  const isAtIndex = (call: ts.Node): boolean =>
    !!index && ts.isCallExpression(call) && call.arguments.some((argument) => bindingOf(argument) === index);
  return changes.some(
    (other) =>
      other.action === "insert" &&
      mutationOf(other.site)?.at !== "end" &&
      (other.node === node ? enclosingRoutine(other.site) === enclosingRoutine(site) : isAtIndex(other.node)),
  );
}

/** The list holds only functions in sight that call nothing of the project's or a caller's, so none can unsubscribe. */
export function holdsInertCallbacks({ site }: Change): boolean {
  const { collection, lookup } = mutationOf(site) ?? {};
  const stored = collection ? insertionsInto(collection).flatMap(insertedBy) : [];
  const isHarmless = ({ callee }: Invocation): boolean => {
    const root = nearPlaceOf(callee)?.root;
    const isGiven =
      !root || (typeof root !== "string" && (!isBindingRoot(root) || root.kind === "parameter"));
    return !isGiven && calleesOf(callee).length === 0 && !bindingOf(callee);
  };
  return (
    stored.length > 0 &&
    stored.every((value) => {
      const callback = bindingOf(value) === bindingOf(lookup?.sought) && localFunction(value);
      return !!callback && !contains(callback, site) && invocationsIn(callback).every(isHarmless);
    })
  );
}

/** `if (index > this.cursor) queue.splice(index, 1)`, where the loop keeps `this.cursor` up to date. */
export function mindsTheWalk({ site }: Change, { body, index }: Walk): boolean {
  const cursors = findAll(body, isAssignment).filter(({ right }) => index && bindingOf(right) === index);
  return guardsAt(site).some(({ test }) =>
    findAll(test, isValue).some((part) => cursors.some(({ left }) => isSamePlace(left, part))),
  );
}

/** A method that is known by its name alone proves little, unless the element itself is handed down to the removal. */
export function isFarFetched(change: Change, walk: Walk): boolean {
  const isOther = change.subject !== "current";
  // A function that is asked for a value tidies up on its first call at most.
  if (isOther && change.depth > 0 && !isCommand(change.node) && loopsAround(change.site).length > 0)
    return true;
  const isRemote = isOther && (change.depth > DEEPEST_CALLBACK || !isCommand(change.node));
  for (let link = change; link.next; link = link.next) {
    const read = ts.isCallExpression(link.node) && propertyRead(invocationOf(link.node).callee);
    if (!read || isThis(resolveValue(read.object)) || declaredMembers(typeOf(read.object), read.name)[0])
      continue;
    // Of two methods of one name, a parameter more likely has the one in the caller's own file.
    const file = link.node.getSourceFile();
    const hasNearer = link.next.node.getSourceFile() !== file && membersInFile(file, read.name).size > 0;
    if (isRemote || (hasNearer && parameterOf(read.object) && !isCurrentElement(read.object, walk)))
      return true;
  }
  return isOfAnotherResult(change, walk);
}

/** `this.names()` or `xs.slice()` makes a new array on each call, however alike two calls are spelled. */
export function isOfAnotherResult({ site }: Change, { collection }: Walk): boolean {
  const made = resolveValue(mutationOf(site)?.collection ?? collection);
  if (!ts.isCallExpression(made) || made === resolveValue(collection)) return false;
  const isNew = (value: ts.Expression | undefined): boolean =>
    !!value &&
    (isNewArray(resolveValue(value)) ||
      [...arrays.copy, "split"].includes(methodCall(resolveValue(value))?.name ?? ""));
  const results = calleesOf(made.expression).flatMap(returnedValues);
  return (
    !!methodCall(resolveValue(collection)) && (isNew(made) || (results.length > 0 && results.every(isNew)))
  );
}
