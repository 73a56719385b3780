// Looks for anything in sight that shows a searched element to be there.
import { ts } from "ts-morph";
import { calleesOf } from "../../analysis/calls/resolve.js";
import { bodyPathsOf, mayRunTwo } from "../../analysis/collections/body-paths.js";
import { insertedBy, insertionsInto, walksOver } from "../../analysis/collections/contents.js";
import { accessesIn, accessOf, sameEntry } from "../../analysis/collections/entries.js";
import { type Lookup, lookupIn, type Mutation, mutationOf } from "../../analysis/collections/mutations.js";
import { isCurrentElement, type Walk, walksAround } from "../../analysis/collections/walks.js";
import type { Guard } from "../../analysis/flow/graph.js";
import { equalitiesAt, guardsAt } from "../../analysis/flow/guards.js";
import { leadsTo } from "../../analysis/flow/order.js";
import { expressionKey, sameExpression, thisHolder } from "../../analysis/project/expression-key.js";
import { namesakesIn, namesakesWithin } from "../../analysis/project/file-index.js";
import { withoutCycles } from "../../analysis/project/memo.js";
import { isBinary } from "../../analysis/project/operators.js";
import {
  bodyOf,
  enclosingRoutine,
  functionName,
  isFunction,
  returnedValues,
} from "../../analysis/project/routines.js";
import {
  bindingOf,
  isReference,
  isValue,
  referencesTo,
  referencesWithin,
  resolveValue,
  writesTo,
} from "../../analysis/project/scope.js";
import {
  calledName,
  callOn,
  isThis,
  methodCall,
  propertyOf,
  propertyRead,
  unwrap,
} from "../../analysis/project/syntax.js";
import { ancestors, contains, findAll } from "../../analysis/project/tree.js";
import { aliasesOf } from "../../analysis/values/aliases.js";
import { callersOf, parameterOf } from "../../analysis/values/callers.js";
import { copyOf } from "../../analysis/values/copies.js";
import {
  collectionKey,
  isRootedIn,
  pathOf,
  sameCollection,
  writtenPath,
} from "../../analysis/values/paths.js";
import { reachingValue } from "../../analysis/values/reaching.js";
import { isNamedAsPrivate, suggests } from "../../models/name-guesses.js";
import { indexedBy, isDereferenced, mentions, mentionsArray, storesIn } from "./mentions.js";
import { endsItsSource, isCalledOnce, runsOnce, unsubscribesItself } from "./once.js";
import { areReadFromStructure, isSpentAfterUse, isVisitedChild, wasAddedOnEntry } from "./pairings.js";

const Kind = ts.SyntaxKind;

export function isKnownPresent({ collection, sought, method }: Lookup, splice: ts.Node): boolean {
  const guards = guardsAt(splice, splice.getSourceFile());
  if (guards.some((guard) => runsOnce(guard, splice) || searchesArray(guard, collection))) return true;
  if (unsubscribesItself(splice) || endsItsSource(sought, splice) || isSpentAfterUse(unwrap(sought), splice))
    return true;
  if (isVisitedChild(sought, collection, splice) || wasAddedOnEntry(sought, collection, splice)) return true;
  if (!method.startsWith("find")) return isPresent(sought, collection, splice);
  // A predicate compares each element with something from outside.
  const outside = findAll(sought, isValue).filter(
    (part) => !isRootedIn(part, sought) && !sameCollection(part, collection),
  );
  return outside.some((value) => isPresent(value, collection, splice));
}

/** `xs.some(…)`, or a variable that holds such an answer. */
function searchesArray({ test, holds }: Guard, array: ts.Expression): boolean {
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
  return (
    (holds || ts.isBinaryExpression(test)) && answers.some((answer) => findAll(answer, isSearch).length > 0)
  );
}

const isPresent = withoutCycles(
  false,
  (expression: ts.Expression, array: ts.Expression, at: ts.Node): boolean => {
    const value = unwrap(expression);
    return (
      guardsAt(at, at.getSourceFile()).some((guard) => showsMembership(guard, value, array)) ||
      isTakenFrom(value, array, at) ||
      wasAdded(value, array, at) ||
      wasLookedUp(value, array, at) ||
      isPairedEntry(value, array, at) ||
      isOwnersChild(value, array, at) ||
      callersShowIt(value, array)
    );
  },
);

function showsMembership({ test, holds }: Guard, value: ts.Expression, array: ts.Expression): boolean {
  const question = resolveValue(test);
  // `if (index)` lets -1 through.
  if (lookupIn(question)) return false;
  if (!mentions(question, value) && !mentions(test, value)) return false;
  // `const layer = this.byId[id]; if (!layer) return;` and `this.get(name) === type`
  const sides = ts.isBinaryExpression(question)
    ? [question.left, question.right].map(resolveValue)
    : [question];
  if (sides.some((side) => isSiblingEntry(side, array))) return true;
  if (mentionsArray(question, array)) return true;
  if (isBinary(question, "in")) return holds;
  // `child.parent === this`
  if (ts.isBinaryExpression(question) && [question.left, question.right].some(isThis)) return true;
  // `const entry = byId.get(id); if (entry) …`: a registry that is kept beside the array.
  const source = resolveValue(reachingValue(bindingOf(value), test) ?? value);
  const isRegistered = ts.isElementAccessExpression(source) || ts.isCallExpression(source);
  if (isRegistered && sameExpression(ts.isBinaryExpression(test) ? test.left : test, value)) return true;
  return holds && ts.isCallExpression(question) && asksForMembership(question);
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
  isDereferenced(entry) ? [expressionKey(entry.argumentExpression)] : [],
);

/** A Map or Set of the array's owner, from which the file deletes as well. */
function isRegistry(list: ts.Expression, array: ts.Expression): boolean {
  const name = propertyRead(unwrap(list))?.name ?? "";
  const deletes = ({ parent }: ts.Node): boolean => propertyRead(parent.parent)?.name === "delete";
  return (
    [list, array].every((place) => writtenPath(place)?.root === thisHolder(place)) &&
    namesakesIn(list.getSourceFile(), name).some(deletes)
  );
}

/** The array, a copy of it, or a list that was filled from it. */
function holdsElements(list: ts.Expression, array: ts.Expression): boolean {
  const copy = copyOf(array);
  return isFilledFrom(list, array) || (!!copy?.keepsPositions && holdsElements(list, copy.source));
}

const isFilledFrom = withoutCycles(false, (list: ts.Expression, array: ts.Expression): boolean => {
  if (sameCollection(list, array)) return true;
  const source = copyOf(list)?.source;
  if (source && holdsElements(source, array)) return true;
  const made = resolveValue(list);
  const givesIt = (result: ts.Expression | undefined): boolean =>
    !!result && aliasesOf(copyOf(result)?.source ?? result) === aliasesOf(array);
  if (
    ts.isCallExpression(made) &&
    (mentionsArray(made, array) || calleesOf(made.expression).flatMap(returnedValues).some(givesIt))
  )
    return true;

  const binding = bindingOf(list);
  const calls = (binding ? referencesTo(binding) : []).flatMap((use) => callOn(use) ?? []);
  const additions = calls.filter(({ name }) => /^(?:push|add|unshift)$/.test(name));
  return (
    additions.length > 0 &&
    additions.every(({ args, node }) => args.every((added) => isPresent(added, array, node)))
  );
});

/** An inner loop may reach the removal again, when the element has gone. */
const isRepeated = (splice: ts.Node, walk: Walk): boolean =>
  !!mutationOf(splice)?.position &&
  equalitiesAt(splice, walk.body).length === 0 &&
  mayRunTwo(bodyPathsOf(walk, [splice]));

function isTakenFrom(value: ts.Expression, array: ts.Expression, at: ts.Node): boolean {
  const isSource = (list: ts.Expression): boolean => holdsElements(list, array);
  const walk = walksAround(at).find(
    (outer) => isCurrentElement(value, outer) || (!!outer.element && isRootedIn(value, outer.element.parent)),
  );
  if (walk) return (isSource(walk.collection) || isRegistry(walk.collection, array)) && !isRepeated(at, walk);
  if (ts.isElementAccessExpression(value)) return isSource(value.expression);
  if (isBinary(value, "||", "??"))
    return isFoundIn(value.left, isSource) && isPresent(value.right, array, at);
  if (ts.isCallExpression(value)) {
    // `find` gives `undefined` when it fails, and that is not in the array.
    const isFind =
      /^find(?:Last)?$/.test(methodCall(value)?.name ?? "") && !ts.isNonNullExpression(value.parent);
    // `this.idle.shift()`: an object moves what it has from one of its lists to another.
    const taken = mutationOf(value);
    if (
      taken?.removes === 1 &&
      [taken.collection, array].every((list) => writtenPath(list)?.root === thisHolder(list))
    )
      return true;
    return !isFind && findAll(value, isValue).some(isSource);
  }
  if (ts.isLiteralExpression(value)) {
    const made = resolveValue(copyOf(array)?.source ?? array);
    return (
      ts.isArrayLiteralExpression(made) &&
      enclosingRoutine(made) === enclosingRoutine(at) &&
      mentions(made, value)
    );
  }
  const read = propertyRead(value);
  if (read)
    return !!bindingOf(read.object) && (isPresent(read.object, array, at) || isCarriedBy(value, array));
  const binding = bindingOf(value);
  // `if (job)`, or a `job.stop()` that would have thrown, shows that `find` did not fail.
  const isDefined =
    !!binding &&
    (guardsAt(at).some(({ test, holds }) => holds && bindingOf(test) === binding) ||
      referencesWithin(binding, { pos: 0, end: at.pos }).some(isDereferenced));
  const writes = binding
    ? writesTo(binding).filter(({ value: given }) => given?.kind !== Kind.NullKeyword)
    : [];
  return (
    writes.length > 0 &&
    writes.every(({ name, value: given }) => {
      if (given)
        return (
          (isDefined && (isFoundIn(given, isSource) || isLookedUpIn(given, array))) ||
          isPresent(given, array, writes.length === 1 ? at : name)
        );
      const holder = ts.isBindingElement(name.parent) ? name.parent.parent.parent : undefined;
      return !!holder?.initializer && ts.isArrayBindingPattern(holder.name) && isSource(holder.initializer);
    })
  );
}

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
    if (adds || ts.isSourceFile(routine) || !isCalledOnce(routine)) return adds;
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
  if (
    links.length > 0 &&
    routine &&
    callersOf(routine).calls.some((call) => contains(routine, call)) &&
    callersOf(routine).areAll
  )
    return true;
  return links.some((link) => storesIn(enclosingRoutine(at), expressionKey(link)).length > 0);
}

/** A parameter of a function that only this file calls, each time with an element that is there. */
function callersShowIt(value: ts.Expression, array: ts.Expression): boolean {
  const parameter = parameterOf(value);
  if (!parameter) return false;
  const { calls, areAll, isUsedAsValue } = callersOf(parameter.routine);
  const isMember =
    !ts.isFunctionDeclaration(parameter.routine) && !ts.isVariableDeclaration(parameter.routine.parent);
  const arrayParameter = parameterOf(array);
  const arrayPosition = arrayParameter?.routine === parameter.routine ? arrayParameter.position : -1;
  return (
    (areAll || (!isUsedAsValue && isNamedAsPrivate(functionName(parameter.routine)))) &&
    calls.length > 0 &&
    // The second of two like calls finds the element gone.
    new Set(calls.map(expressionKey)).size === calls.length &&
    calls.every((call) => {
      const argument = call.arguments[parameter.position];
      // An object's own bookkeeping is trusted, unless it passes on what others chose.
      if (isMember && argument && !isChosenOutside(argument)) return true;
      if (areReadFromStructure(argument, call.arguments[arrayPosition])) return true;
      return (
        !!argument &&
        !ts.isLiteralExpression(argument) &&
        isPresent(argument, call.arguments[arrayPosition] ?? counterpart(array, call), call)
      );
    })
  );
}

/** The array as the caller spells it: each method has a `this` of its own. */
function counterpart(array: ts.Expression, call: ts.Node): ts.Expression {
  const caller =
    ancestors(call).find((outer) => isFunction(outer) && !ts.isArrowFunction(outer)) ?? call.getSourceFile();
  const name = propertyRead(unwrap(array))?.name ?? "";
  const namesake = namesakesWithin(call.getSourceFile(), name, caller).find(
    ({ parent }) => parent.getText() === array.getText(),
  );
  return (namesake?.parent as ts.Expression | undefined) ?? array;
}

/** An element of the source, or nothing. */
function isFoundIn(expression: ts.Expression, isSource: (list: ts.Expression) => boolean): boolean {
  const value = unwrap(expression);
  if (isBinary(value, "||", "??")) return isFoundIn(value.left, isSource) && isFoundIn(value.right, isSource);
  const call = methodCall(value);
  const list = ts.isElementAccessExpression(value)
    ? value.expression
    : call && /^(?:find|findLast|at)$/.test(call.name) && call.receiver;
  return !!list && isSource(list);
}

/** `hit.node`, where a walk of the array hands its elements on under that name: `show({ node })`. */
function isCarriedBy(value: ts.Expression, array: ts.Expression): boolean {
  const name = propertyRead(value)?.name ?? "";
  return walksOver(array).some((walk) =>
    findAll(walk.body, ts.isObjectLiteralExpression).some((literal) =>
      isCurrentElement(propertyOf(literal, name) ?? literal, walk),
    ),
  );
}

/** A value that is taken out of a table here, and that goes into that table wherever it goes into the array. */
function isPairedEntry(value: ts.Expression, array: ts.Expression, at: ts.Node): boolean {
  const entry = accessOf(resolveValue(value));
  if (entry?.op !== "get" || entry.family === "list") return false;
  const routine = enclosingRoutine(at);
  const isDeleted =
    findAll(routine, ts.isDeleteExpression).some(({ expression }) =>
      sameExpression(expression, entry.node),
    ) || accessesIn(bodyOf(routine)).some((access) => access.op === "delete" && sameEntry(access, entry));
  const isEntered = (insertion: Mutation): boolean => {
    const home = enclosingRoutine(insertion.node);
    return accessesIn(bodyOf(home)).some(
      ({ op, holder, value: stored }) =>
        op === "insert" &&
        aliasesOf(holder) === aliasesOf(entry.holder) &&
        insertedBy(insertion).some((added) => !!stored && sameExpression(added, stored)),
    );
  };
  return isDeleted && insertionsInto(array).some(isEntered);
}

/** Its code looks something up, or else its name says so. */
function asksForMembership(call: ts.CallExpression): boolean {
  const callees = calleesOf(call.expression);
  if (callees.length === 0) return suggests(calledName(call), "contains");
  return callees.some(({ body }) => !!body && accessesIn(body).some(({ op }) => op !== "insert"));
}

/** `this.find(id)`, whose code goes through the array. */
function isLookedUpIn(value: ts.Expression, array: ts.Expression): boolean {
  const call = unwrap(value);
  const callees = ts.isCallExpression(call) ? calleesOf(call.expression) : [];
  return callees.some(
    (callee) =>
      callee.getSourceFile() === array.getSourceFile() &&
      walksOver(array).some(({ node }) => contains(callee, node)),
  );
}

/** A literal, the result of a search that may fail, or something of a parameter that no loop fills. */
function isChosenOutside(argument: ts.Expression): boolean {
  const value = resolveValue(argument);
  if (ts.isLiteralExpression(value) || accessOf(value)?.via === "find") return true;
  const walk = walksAround(argument).find((outer) => isCurrentElement(argument, outer));
  if (walk) return !!parameterOf(walk.collection);
  return findAll(value, isReference).some((name) => !!parameterOf(name));
}
