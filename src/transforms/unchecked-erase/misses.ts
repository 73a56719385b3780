// Looks for evidence that a search can fail: somebody else chooses what is sought, or the removal can run twice.
// What an object keeps in its own lists and fields is taken to be in step.
import { ts } from "ts-morph";
import { calleesOf } from "../../analysis/calls/resolve.js";
import { bodyPathsOf } from "../../analysis/collections/body-paths.js";
import { insertedBy, insertionsInto, walksOver } from "../../analysis/collections/contents.js";
import { accessOf } from "../../analysis/collections/entries.js";
import { type Lookup, type Mutation, mutationOf, mutationsIn } from "../../analysis/collections/mutations.js";
import { fieldOfCurrent } from "../../analysis/collections/searches.js";
import {
  isCurrentElement,
  isWalked,
  variesIn,
  type Walk,
  walksAround,
} from "../../analysis/collections/walks.js";
import { callbackLoopCalling, runningRoutine } from "../../analysis/flow/callback-loops.js";
import { equalitiesAt, guardsAt } from "../../analysis/flow/guards.js";
import { expressionKey, thisHolder } from "../../analysis/project/expression-key.js";
import { namesakesWithin } from "../../analysis/project/file-index.js";
import { idOf, withoutCycles } from "../../analysis/project/memo.js";
import { operandsOf } from "../../analysis/project/operators.js";
import {
  enclosingRoutine,
  type FunctionNode,
  isFunction,
  parametersOf,
} from "../../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  isConstant,
  isValue,
  referencesWithin,
  writesTo,
} from "../../analysis/project/scope.js";
import { hasPart, isDereference } from "../../analysis/project/shapes.js";
import { isAccess, isThis, methodCall, propertyRead, unwrap } from "../../analysis/project/syntax.js";
import { contains, findAll } from "../../analysis/project/tree.js";
import { allCallsOf, callersOf, parameterOf } from "../../analysis/values/callers.js";
import { copyOf } from "../../analysis/values/copies.js";
import {
  collectionKey,
  isBindingRoot,
  isRootedIn,
  pathKey,
  pathOf,
  sameCollection,
  writtenPath,
} from "../../analysis/values/paths.js";
import { variablesBehind } from "../../analysis/values/reaching.js";
import { outsideText } from "../../models/outside-text.js";
import { isEvictedFrom, isVouchedFor, searchesArray, standingGuards } from "./membership.js";
import { mentionsArray, storesIn } from "./mentions.js";
import {
  endsItsSource,
  isCalledOnce,
  isClearing,
  isHook,
  isListener,
  isOpenToCallers,
  mayRunAgain,
  runsOnce,
  unsubscribesItself,
} from "./once.js";

export function mayMiss({ collection, sought, method }: Lookup, splice: ts.Node): boolean {
  const guards = guardsAt(splice, splice.getSourceFile());
  if (guards.some((guard) => runsOnce(guard, splice))) return false;
  if (standingGuards(splice).some((guard) => searchesArray(guard, collection))) return false;
  if (unsubscribesItself(splice) || endsItsSource(sought, splice)) return false;
  const values = method.startsWith("find") ? valuesGivenTo(sought, collection) : [sought];
  if (values.some((value) => isVouchedFor(unwrap(value), collection, splice))) return false;
  // `findIndex((job) => job.isIdle)` asks for a kind of element, of which there may be none.
  return (
    values.length === 0 ||
    isRepeated(sought, splice) ||
    values.some((value) => mayBeAbsent(value, collection, splice))
  );
}

/** What a predicate compares each element with. Functions, imports and the file's constants are the same on every call. */
function valuesGivenTo(predicate: ts.Expression, array: ts.Expression): ts.Expression[] {
  return findAll(predicate, isValue).filter((part) => {
    const root = writtenPath(part)?.root;
    const isFixed =
      typeof root === "string" || (!!root && isBindingRoot(root) && ts.isSourceFile(root.scope));
    const isCalled = ts.isCallExpression(part.parent) && part.parent.expression === part;
    const isOwner = isThis(part) && isAccess(part.parent);
    return !isFixed && !isCalled && !isOwner && !isRootedIn(part, predicate) && !sameCollection(part, array);
  });
}

/** A loop may reach the removal again with the same element, which has gone by then. */
function isRepeated(sought: ts.Expression, splice: ts.Node): boolean {
  const [walk] = walksAround(splice);
  if (!walk || variesIn(sought, walk) || equalitiesAt(splice, walk.body).length > 0) return false;
  const array = mutationOf(splice)?.collection ?? sought;
  return !variesIn(array, walk) && !!bodyPathsOf(walk, [splice])?.continuing.some(({ events }) => events[0]);
}

const mayBeAbsent = withoutCycles(
  false,
  (expression: ts.Expression, array: ts.Expression, at: ts.Node): boolean => {
    const value = unwrap(expression);
    if (isVouchedFor(value, array, at)) return false;
    const isAbsent = (part: ts.Expression): boolean => mayBeAbsent(part, array, at);
    const walk = walksAround(at).find(
      (outer) =>
        fieldOfCurrent(value, outer) !== undefined ||
        (!!outer.element && isRootedIn(value, outer.element.parent)),
    );
    if (walk) return isOfOtherList(value, array, walk);
    if (isThis(value)) return mayRunAgain(at);
    if (ts.isLiteralExpression(value)) return variablesBehind(array).some(({ kind }) => kind === "parameter");
    // A look-up that fails gives `undefined`, which is not in the array.
    if (isLookUp(value)) return isFailingSearch(value) || keysOf(value).some(isAbsent);
    if (isAccess(value)) return isPartAbsent(value, array, at);
    if (ts.isCallExpression(value)) return isResultAbsent(value, array, at);
    const binding = bindingOf(value);
    return binding ? holdsAbsent(binding, array, at) : operandsIn(value).some(isAbsent);
  },
);

/** The items of a list that a caller passes or that names one twice, or the ids that records hold of each other. */
function isOfOtherList(value: ts.Expression, array: ts.Expression, walk: Walk): boolean {
  const list = copyOf(walk.collection)?.source ?? walk.collection;
  const items = ts.isArrayLiteralExpression(list) ? list.elements.map(expressionKey) : [];
  if (new Set(items).size < items.length) return true;
  const owner = parameterOf(list)?.routine;
  if (
    owner &&
    !variesIn(array, walk) &&
    !mentionsArray(list, array) &&
    !sameCollection(copyOf(array)?.source ?? array, list)
  )
    return isOpenToCallers(owner);
  if (fieldOfCurrent(value, walk)) return fieldOfCurrent(array, walk) !== undefined;
  return insertionsInto(list).some((insertion) => mayListTwice(insertion, array));
}

/** `for (const shot of shots) for (const rock of rocks) if (hits(shot, rock)) doomed.push(rock);` */
function mayListTwice({ node, collection }: Mutation, array: ts.Expression): boolean {
  const [inner, outer] = walksAround(node);
  const isPaired =
    !!inner && !!outer && isWalked(array, inner) && !variesIn(array, outer) && !variesIn(collection, outer);
  const isPicked =
    equalitiesAt(node).length > 0 || guardsAt(node).some(({ test }) => mentionsArray(test, collection));
  return (
    isPaired &&
    !isPicked &&
    guardsAt(node, inner.body).some(({ test }) =>
      hasPart(test, (part) => isValue(part) && isCurrentElement(part, outer)),
    )
  );
}

/** What the array's owner hands out is its own. Another's answer is as good as the key that a caller gave for it. */
function isResultAbsent(call: ts.CallExpression, array: ts.Expression, at: ts.Node): boolean {
  const receiver = methodCall(call)?.receiver;
  const owner = receiver && pathOf(receiver);
  if (mentionsArray(call, array) || (owner && collectionKey(array).startsWith(`${pathKey(owner)}.`)))
    return false;
  return keysOf(call).some((key) => {
    const { declaration, kind } = bindingOf(key) ?? {};
    return declaration && kind === "parameter"
      ? isGivenAbsent(declaration, array)
      : mayBeAbsent(key, array, at);
  });
}

const isFailingSearch = (value: ts.Expression): boolean =>
  /^find(?:Last)?$/.test(methodCall(value)?.name ?? "") && !ts.isNonNullExpression(value.parent);

const isLookUp = (value: ts.Expression): boolean =>
  isFailingSearch(value) || (accessOf(value)?.op === "get" && !keysOf(value).every(ts.isLiteralExpression));

/** The arguments, or the key, that a value is got by. */
const keysOf = (value: ts.Expression): ts.Expression[] =>
  ts.isElementAccessExpression(value)
    ? [value.argumentExpression]
    : (value as ts.CallExpression).arguments.filter((argument) => !ts.isLiteralExpression(argument));

/** What a sum, a choice or a template is made of. */
function operandsIn(value: ts.Expression): ts.Expression[] {
  if (ts.isConditionalExpression(value)) return [value.whenTrue, value.whenFalse];
  if (ts.isTemplateExpression(value)) return value.templateSpans.map(({ expression }) => expression);
  return ts.isBinaryExpression(value) ? [value.left, value.right] : [];
}

const outsideInput = [...outsideText.requestParts, ...outsideText.eventParts];

function isPartAbsent(value: ts.AccessExpression, array: ts.Expression, at: ts.Node): boolean {
  const owner = unwrap(value.expression);
  // A second call looks for the same again, or for `null`, unless the element was only moved.
  if (isThis(owner)) {
    const routine = enclosingRoutine(at);
    const isMoved = mutationsIn(routine).some(({ inserts }) => inserts !== 0);
    return !isMoved && storesIn(routine, expressionKey(value)).every(isClearing) && mayRunAgain(at);
  }
  const routine = parameterOf(owner)?.routine;
  if (routine && outsideInput.includes(propertyRead(value)?.name ?? "") && !allCallsOf(routine)) return true;
  // The rest of an event comes from code that knows the element, and so does what a listener was set up for.
  if (routine && (isCalledOnce(routine) || isListener(runningRoutine(at)))) return false;
  return !isLookUp(owner) && mayBeAbsent(owner, array, at);
}

function holdsAbsent(binding: Binding, array: ts.Expression, at: ts.Node): boolean {
  const { declaration, kind } = binding;
  const isOuter = runningRoutine(declaration) !== runningRoutine(at);
  const isKept = isOuter && isConstant(binding) && !ts.isSourceFile(binding.scope);
  if (isKept && (mayRunAgain(at) || (isListedBy(binding, array) && isEvictedFrom(array)))) return true;
  if (kind === "parameter" && isGivenAbsent(declaration, array)) return true;
  // `if (job)`, or a `job.stop()` that would have thrown, shows that a look-up did not fail.
  const isDefined =
    guardsAt(at).some(({ test, holds }) => holds && bindingOf(test) === binding) ||
    referencesWithin(binding, { pos: 0, end: at.pos }).some(isDereference);
  return writesTo(binding).some(
    ({ name, value = ts.findAncestor(name, ts.isVariableDeclaration)?.initializer }) => {
      const choices =
        value && (ts.isBindingElement(name.parent) || !isFunction(value)) ? operandsOf(value, "||") : [];
      const isFound = (choice: ts.Expression): boolean =>
        isDefined && (isLookUp(choice) || isLookedUpIn(choice, array));
      const isOwnField = (choice: ts.Expression): boolean =>
        ts.isBindingElement(name.parent) && isThis(choice);
      return choices.some(
        (choice) => !isFound(choice) && !isOwnField(choice) && mayBeAbsent(choice, array, at),
      );
    },
  );
}

const isListedBy = (binding: Binding, array: ts.Expression): boolean =>
  insertionsInto(array).some((insertion) =>
    insertedBy(insertion).some((added) => bindingOf(added) === binding),
  );

/** Whether some caller, in sight or not, may pass an element that is not there. */
function isGivenAbsent(declaration: ts.Node, array: ts.Expression): boolean {
  const parameter = ts.findAncestor(declaration, ts.isParameter) as ts.ParameterDeclaration;
  const routine = parameter.parent as FunctionNode;
  if (isHook(routine) || callbackLoopCalling(routine)) return false;
  // What a handler is given whole may come twice, but not the result of a promise or of a task.
  if (isCalledOnce(routine) && callersOf(routine).calls.length === 0)
    return declaration === parameter && isListener(routine);
  const { calls } = callersOf(routine);
  // A helper that is given the list as well is judged by the calls in its file, if there are any.
  const isHelper = calls.some((call) => !contains(routine, call)) && parameterOf(array)?.routine === routine;
  if (!isHelper && isOpenToCallers(routine)) return true;
  // The second of two like calls finds the element gone.
  if (new Set(calls.map((call) => `${idOf(call.parent.parent)} ${expressionKey(call)}`)).size < calls.length)
    return true;
  const positionOf = (declared: ts.Node | undefined): number =>
    parametersOf(routine).findIndex((one) => one === declared);
  return calls.some((call) => {
    const argument = call.arguments[positionOf(parameter)];
    const list = call.arguments[positionOf(bindingOf(array)?.declaration)] ?? counterpart(array, call);
    return !!argument && (ts.isLiteralExpression(argument) || mayBeAbsent(argument, list, call));
  });
}

/** The array as the caller spells it: each method has a `this` of its own. */
function counterpart(array: ts.Expression, call: ts.Node): ts.Expression {
  const name = propertyRead(unwrap(array))?.name ?? "";
  const namesake = namesakesWithin(call.getSourceFile(), name, thisHolder(call)).find(
    ({ parent }) => parent.getText() === array.getText(),
  );
  return (namesake?.parent as ts.Expression | undefined) ?? array;
}

/** `this.find(id)`, whose code goes through the array. */
function isLookedUpIn(call: ts.Expression, array: ts.Expression): boolean {
  const callees = ts.isCallExpression(call) ? calleesOf(call.expression) : [];
  return callees.some(
    (callee) =>
      callee.getSourceFile() === array.getSourceFile() &&
      walksOver(array).some(({ node }) => contains(callee, node)),
  );
}
