// Whether a race gives a wrong result, or only does the same work twice.
import { ts } from "ts-morph";
import { effectsOf, hasWrites } from "../../analysis/calls/effects.js";
import { calleesOf, foreignName } from "../../analysis/calls/resolve.js";
import { invocationsIn } from "../../analysis/calls/summaries.js";
import { type Access, accessOf, sameEntry } from "../../analysis/collections/entries.js";
import { mutationOf } from "../../analysis/collections/mutations.js";
import { isBinary, writerOf } from "../../analysis/project/operators.js";
import {
  bodyOf,
  enclosingRoutine,
  type FunctionNode,
  isInlineFunction,
  returnedValues,
} from "../../analysis/project/routines.js";
import { bindingOf, referencesWithin, resolveValue } from "../../analysis/project/scope.js";
import { hasPart } from "../../analysis/project/shapes.js";
import { callOn, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { asStatement, contains } from "../../analysis/project/tree.js";
import { aliasesOf } from "../../analysis/values/aliases.js";
import { callersOf, parameterOf } from "../../analysis/values/callers.js";
import { isClosed } from "../../analysis/values/escape.js";
import { isFreshObject } from "../../analysis/values/falsiness.js";
import { lastName, pathOf } from "../../analysis/values/paths.js";
import { isPlaceholder } from "../../analysis/values/places.js";
import { latestValue, reachingValue } from "../../analysis/values/reaching.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { presentAlternatives } from "../../analysis/values/types/type.js";
import { changingMethods } from "../../models/lists/arrays.js";
import { isNamedAsPrivate, suggests, tearingDown } from "../../models/name-guesses.js";
import { leavesTrace, ownCalleesOf } from "../shared/repeated-work.js";
import { deferralOf } from "./deferral.js";
import type { Race } from "./race.js";

export function isHarmful({ kind, insert, waits, check, body, isDeferred }: Race): boolean {
  const isList = insert.family === "list";
  if (kind === "update" || (isList && !isOnlyAsked(insert.holder))) return true;
  const work = [...waits, ...(check?.miss ?? []).filter(({ pos }) => pos < insert.node.end)];
  if (work.some((part) => leavesTrace(part, insert))) return true;
  const commands = isDeferred
    ? waits.filter(ts.isExpression)
    : waits
        .filter(ts.isAwaitExpression)
        .filter(asStatement)
        .map(({ expression }) => expression);
  // `await send(letter); sent.add(id);` is done for what it does.
  if (insert.via === "add" || isList) return commands.some((command) => mayAct(command));
  const isCache = suggests(nameOf(insert.holder), "caches");
  const differs = (value: ts.Expression | undefined): boolean =>
    !!value && hasIdentity(value) && !(isCache && ts.isNewExpression(unwrap(latestValue(value) ?? value)));
  return [insert.value, ...commands].some(differs) || isChangedLater(insert, body);
}

/** A list that only says what has been done answers the same with an element in it twice. */
function isOnlyAsked(list: ts.Expression): boolean {
  const isAsked = (mention: ts.Expression): boolean =>
    !!writerOf(mention) || /^(?:push|includes|indexOf)$/.test(callOn(mention)?.name ?? "");
  return (isClosed(list) || isNamedAsPrivate(nameOf(list))) && aliasesOf(list).mentions.every(isAsked);
}

const nameOf = (holder: ts.Expression): string | undefined =>
  lastName(pathOf(holder) ?? { root: "", steps: [] });

/** Whether two results are two things: instances, lists to be filled, or what a function that sounds so makes. */
function hasIdentity(expression: ts.Expression, seen = new Set<ts.Node>()): boolean {
  const value = unwrap(latestValue(expression) ?? expression);
  if (seen.has(value)) return false;
  seen.add(value);
  if (ts.isAwaitExpression(value)) return hasIdentity(value.expression, seen);
  if (isBinary(value, "??", "||", "=")) return hasIdentity(value.right, seen);
  if (ts.isNewExpression(value)) return !!bindingOf(value.expression) && hasState(value);
  // `catch { data = {}; }` only stands in for a result.
  const isFallback = !!bindingOf(expression) && !reachingValue(bindingOf(expression), expression);
  if (!ts.isCallExpression(value))
    return !isFallback && isPlaceholder(value) && isFreshObject(value) && !isFilledFirst(expression);
  const callees = functionsRunBy(value);
  // What is made at once, from an answer that has come, is mostly a value.
  const isAtOnce =
    !ts.isAwaitExpression(wrapped(value).parent) &&
    !!deferralOf(enclosingRoutine(value)) &&
    value.arguments.every((part) => !isInlineFunction(part));
  if (callees.length === 0) return !isAtOnce && suggests(foreignName(value), "creates");
  return callees.flatMap(returnedValues).some((result) => !!result && hasIdentity(result, seen));
}

/** What the loser adds to its entry is lost with it. */
function isChangedLater(insert: Access, body: ts.Node): boolean {
  const { stores, changes, opaque } = effectsOf(body);
  const changed = [
    ...stores.flatMap((store) =>
      ts.isIdentifier(store) ? [] : (store as ts.PropertyAccessExpression).expression,
    ),
    ...[...changes.map(({ node }) => node), ...opaque].flatMap((node) => mutationOf(node)?.collection ?? []),
  ];
  const isEntry = (part: ts.Node): boolean => {
    if (ts.isIdentifier(part) && resolveValue(part) === insert.node) return true;
    const read = accessOf(part);
    return read
      ? read.op === "get" && sameEntry(read, insert)
      : !!bindingOf(part) && bindingOf(part) === bindingOf(insert.value);
  };
  return changed.some(
    (place) => place.pos >= insert.node.end && contains(body, place) && hasPart(place, isEntry),
  );
}

function mayAct(call: ts.Node, seen = new Set<ts.Node>()): boolean {
  if (!ts.isCallExpression(call) || seen.has(call)) return false;
  seen.add(call);
  const callees = functionsRunBy(call);
  if (callees.length === 0) return !suggests(foreignName(call), "reads");
  return callees.some(({ body }) => !!body && effectsOf(body).opaque.some((inner) => mayAct(inner, seen)));
}

/** For a parameter, the functions that the callers in the file pass. */
function functionsRunBy({ expression }: ts.CallExpression): FunctionNode[] {
  const { routine, position = 0 } = parameterOf(expression) ?? {};
  const given = routine
    ? callersOf(routine).calls.flatMap((call) => call.arguments[position] ?? [])
    : [expression];
  return given.flatMap(ownCalleesOf);
}

/** An instance is a value if its class is in sight, and no method changes it but those that its maker calls. */
function hasState(made: ts.NewExpression): boolean {
  const [type] = presentAlternatives(typeOf(made));
  if (type?.kind !== "object" || !ts.isClassLike(type.declaration) || type.declaration.heritageClauses)
    return true;
  const called = invocationsIn(bodyOf(enclosingRoutine(made))).flatMap(({ callee }) => calleesOf(callee));
  const methods = type.declaration.members
    .filter(ts.isMethodDeclaration)
    .filter((method) => !called.includes(method));
  // With no such method, its holders may change its fields.
  return (
    methods.length === 0 ||
    methods.some(({ body, name }) => (body && hasWrites(effectsOf(body))) || tearingDown.test(name.getText()))
  );
}

/** `const rows = []; for (…) rows.push(…); cache[key] = rows;` stores a result, and no list to be filled. */
function isFilledFirst(list: ts.Expression): boolean {
  const binding = bindingOf(list);
  const uses = binding ? referencesWithin(binding, { pos: 0, end: list.pos }) : [];
  return uses.some((use) => changingMethods.includes(callOn(use)?.name ?? "") || writerOf(use.parent));
}
