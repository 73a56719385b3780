// What in sight shows a searched element to be there.
import { ts } from "ts-morph";
import { builtinCall } from "../../analysis/calls/pure-builtins.js";
import { calleesOf } from "../../analysis/calls/resolve.js";
import { awaitsIn } from "../../analysis/calls/summaries.js";
import { accessOf } from "../../analysis/collections/entries.js";
import { lookupIn, mutationOf } from "../../analysis/collections/mutations.js";
import { presenceOf } from "../../analysis/collections/presence.js";
import type { Guard } from "../../analysis/flow/graph.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { dominates, leadsTo } from "../../analysis/flow/order.js";
import { expressionKey, sameExpression } from "../../analysis/project/expression-key.js";
import { writerOf } from "../../analysis/project/operators.js";
import { enclosingRoutine } from "../../analysis/project/routines.js";
import { bindingOf, isReference, isValue, resolveValue } from "../../analysis/project/scope.js";
import { hasPart, isDereference } from "../../analysis/project/shapes.js";
import { callOn, isThis, methodCall } from "../../analysis/project/syntax.js";
import { contains, findAll } from "../../analysis/project/tree.js";
import { aliasesOf } from "../../analysis/values/aliases.js";
import { allCallsOf, parameterOf } from "../../analysis/values/callers.js";
import { copyOf } from "../../analysis/values/copies.js";
import { collectionKey, pathOf, sameCollection } from "../../analysis/values/paths.js";
import { reachingValue } from "../../analysis/values/reaching.js";
import { literalType } from "../../analysis/values/types/annotations.js";
import { indexedBy, mentions, mentionsArray, storesIn } from "./mentions.js";
import { isCalledOnce, isHook } from "./once.js";

export const isVouchedFor = (value: ts.Expression, array: ts.Expression, at: ts.Node): boolean =>
  standingGuards(at).some((guard) => showsMembership(guard, value, array)) ||
  isMadeWith(value, array) ||
  wasAdded(value, array, at) ||
  wasLookedUp(value, array, at) ||
  isOwnersChild(value, array, at);

/** The tests on the way to a node, but for those before an `await`, during which others may have taken the element. */
export function standingGuards(node: ts.Node): Guard[] {
  const wait = awaitsIn(enclosingRoutine(node)).findLast(
    (one) => one.end <= node.pos && dominates(one, node),
  );
  const isStale = ({ test }: Guard): boolean => !!wait && test.end <= wait.pos;
  return guardsAt(node, node.getSourceFile()).filter((guard) => !isStale(guard));
}

/** `[...xs, x]`, or a copy of a table of constants, of which the value's declared type is taken to allow no others. */
function isMadeWith(value: ts.Expression, array: ts.Expression): boolean {
  const made = resolveValue(copyOf(array)?.source ?? array);
  const { type } = (bindingOf(value)?.declaration ?? {}) as Partial<ts.ParameterDeclaration>;
  const isConstantTable =
    !!copyOf(array)?.keepsElements && ts.isArrayLiteralExpression(made) && made.elements.every(literalType);
  const holdsIt = (part: ts.Node): boolean =>
    ts.isArrayLiteralExpression(part) && part.elements.some((element) => sameExpression(element, value));
  return (
    (isConstantTable && !!type && ts.isTypeReferenceNode(type)) ||
    (!ts.isLiteralExpression(value) && hasPart(made, holdsIt))
  );
}

/** `xs.some(…)`, or a variable that holds such an answer. */
export function searchesArray({ test, holds }: Guard, array: ts.Expression): boolean {
  const isSearch = (part: ts.Node): boolean => {
    const call = methodCall(part);
    return (
      !!call &&
      /^(?:some|find|findLast|findIndex|filter)$/.test(call.name) &&
      sameCollection(call.receiver, array)
    );
  };
  const answers = [
    test,
    ...findAll(test, isReference)
      .map(resolveValue)
      .filter((value) => !lookupIn(value)),
  ];
  return (holds || ts.isBinaryExpression(test)) && answers.some((answer) => hasPart(answer, isSearch));
}

function showsMembership({ test, holds }: Guard, value: ts.Expression, array: ts.Expression): boolean {
  const question = resolveValue(test);
  // What has been found in one list is taken to be in those that are kept beside it.
  const presence = presenceOf(test);
  const found = presence?.isHit === holds ? presence.lookup.key : undefined;
  if (found && (sameExpression(found, value) || (isThis(value) && mentions(array, found)))) return true;
  // `if (index)` lets -1 through.
  if (lookupIn(question)) return false;
  if (!mentions(question, value) && !mentions(test, value)) return false;
  // `const layer = this.byId[id]; if (!layer) return;` and `this.get(name) === type`
  const sides = ts.isBinaryExpression(question)
    ? [question.left, question.right].map(resolveValue)
    : [question];
  if (sides.some((side) => isSiblingEntry(side, array))) return true;
  if (mentionsArray(question, array)) return true;

  // `child.parent === this`
  if (ts.isBinaryExpression(question) && [question.left, question.right].some(isThis)) return true;
  // `const entry = byId.get(id); if (entry) …`: a registry that is kept beside the array.
  const source = resolveValue(reachingValue(bindingOf(value), test) ?? value);
  const isRegistered = ts.isElementAccessExpression(source) || ts.isCallExpression(source);
  if (isRegistered && sameExpression(ts.isBinaryExpression(test) ? test.left : test, value)) return true;
  // `isDefined(entry)`
  if (holds && ts.isCallExpression(question) && isSiblingEntry(source, array)) return true;
  return holds && ts.isCallExpression(question) && !builtinCall(question) && asksForMembership(question);
}

/** `this.byId[id]` or `this.get(id)`, for an array that `this` keeps too. */
function isSiblingEntry(node: ts.Expression, array: ts.Expression): boolean {
  const [entry, home] = [pathOf(node), pathOf(array)];
  const last = entry?.steps.at(-1);
  return (
    !!last &&
    "key" in last &&
    entry?.root === home?.root &&
    (home?.steps.length ?? 0) > 0 &&
    !contains(node, array) &&
    !mentionsArray(array, node)
  );
}

/** `this.data[key].shift()` came first, and would have thrown on a key that the owner does not know. */
function wasLookedUp(value: ts.Expression, array: ts.Expression, at: ts.Node): boolean {
  const routine = enclosingRoutine(at);
  const entries = ts.isSourceFile(routine) ? [] : usedEntriesIn(routine, expressionKey(value));
  return entries.some((entry) => entry.end <= at.pos && isSiblingEntry(entry, array));
}

/** The `table[key]` of each `table[key].member`, by its key. */
const usedEntriesIn = indexedBy(ts.isElementAccessExpression, (entry) =>
  isDereference(entry) ? [expressionKey(entry.argumentExpression)] : [],
);

/** The calls that insert, by the array and each value that they name. */
const additionsIn = indexedBy(ts.isCallExpression, (node) => {
  const mutation = mutationOf(node);
  if (!mutation || mutation.inserts === 0) return [];
  const added = node.arguments.flatMap((argument) => [argument, ...findAll(resolveValue(argument), isValue)]);
  return added.map((value) => additionKey(mutation.collection, value));
});

const additionKey = (array: ts.Expression, value: ts.Expression): string =>
  `${collectionKey(array)} ${expressionKey(value)}`;

/** `xs.push(job)` came first, and the removal is not in a function that is handed out to be called at will. */
function wasAdded(value: ts.Expression, array: ts.Expression, at: ts.Node): boolean {
  for (let routine = enclosingRoutine(at); ; routine = enclosingRoutine(routine)) {
    const home = routine;
    const adds = additionsIn(home, additionKey(array, value)).some(
      (node) =>
        enclosingRoutine(node) === home &&
        (home !== enclosingRoutine(at) || (node.end <= at.pos && leadsTo(node, at))),
    );
    // A `shift` elsewhere may have evicted it by the time that a callback runs.
    if (adds) return home === enclosingRoutine(at) || !isEvictedFrom(array);
    if (ts.isSourceFile(routine) || !(isCalledOnce(routine) || isHook(routine))) return false;
  }
}

/** `node.parent.children` holds `node` as long as `node.parent` is set, if the same code resets it. */
function isOwnersChild(value: ts.Expression, array: ts.Expression, at: ts.Node): boolean {
  const spellings = [array, ...findAll(array, isReference).map(resolveValue)];
  const links = spellings
    .flatMap((spelling) => findAll(spelling, ts.isPropertyAccessExpression))
    .filter((link) => sameExpression(link.expression, value) && !sameCollection(link, array));
  // Nobody else can call the function a second time.
  const routine = parameterOf(value)?.routine;
  const isOwnWalk = !!routine && !!allCallsOf(routine)?.some((call) => contains(routine, call));
  // Which field `node.getParent()` reads is not looked into.
  const isField = (part: ts.Node): boolean =>
    ts.isPropertyAccessExpression(part) && sameExpression(part.expression, value) && !!writerOf(part);
  const isReset = (link: ts.Expression): boolean =>
    methodCall(link.parent)?.receiver === (link as ts.PropertyAccessExpression).expression
      ? hasPart(enclosingRoutine(at), isField)
      : storesIn(enclosingRoutine(at), expressionKey(link)).length > 0;
  return links.some((link) => isOwnWalk || isReset(link));
}

/** Its code looks something up, or is out of sight. */
function asksForMembership(call: ts.CallExpression): boolean {
  const callees = calleesOf(call.expression);

  const looksUp = (node: ts.Node): boolean =>
    (accessOf(node)?.op ?? "insert") !== "insert" || (ts.isCallExpression(node) && !!lookupIn(node));
  return callees.length === 0 || callees.some((callee) => hasPart(callee, looksUp));
}

export const isEvictedFrom = (array: ts.Expression): boolean =>
  aliasesOf(array).mentions.some((mention) => /^(?:shift|pop)$/.test(callOn(mention)?.name ?? ""));
