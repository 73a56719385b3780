// A loop that searches an array on each iteration while it adds to it, or removes from it.
import { ts } from "ts-morph";
import { insertionsInto, isEvidentlyShort } from "../../analysis/collections/contents.js";
import { type Access, accessesIn, changesIn } from "../../analysis/collections/entries.js";
import { longLoopAround, longLoopBehind, loopsAround } from "../../analysis/collections/long-loops.js";
import { mayBeArray, mutationsIn, removalsIn, shrinks } from "../../analysis/collections/mutations.js";
import { guardOf, isIn } from "../../analysis/collections/presence.js";
import { walksAround, walksOf } from "../../analysis/collections/walks.js";
import { lodashFunction } from "../../analysis/flow/callback-loops.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { mayJumpOut } from "../../analysis/flow/jumps.js";
import { callsNamed, fileIndex } from "../../analysis/project/file-index.js";
import { plainFunction } from "../../analysis/project/functions.js";
import { memo } from "../../analysis/project/memo.js";
import { importOf } from "../../analysis/project/modules.js";
import { isEquality } from "../../analysis/project/operators.js";
import { enclosingRoutine } from "../../analysis/project/routines.js";
import {
  bindingOf,
  changesWith,
  isReference,
  resolveValue,
  soleValue,
} from "../../analysis/project/scope.js";
import { hasPart } from "../../analysis/project/shapes.js";
import { groupBy } from "../../analysis/project/sorted.js";
import { excerpt, isEmptyArray, methodCall } from "../../analysis/project/syntax.js";
import { contains, findAll } from "../../analysis/project/tree.js";
import { parameterOf } from "../../analysis/values/callers.js";
import { copyOf } from "../../analysis/values/copies.js";
import { isNewArray } from "../../analysis/values/escape.js";
import { collectionKey, sameCollection } from "../../analysis/values/paths.js";
import { latestValue, variablesBehind } from "../../analysis/values/reaching.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { presentAlternatives } from "../../analysis/values/types/type.js";
import { arrays, foreignHelpers } from "../../models/lists/arrays.js";
import type { Finding } from "../rule.js";
import { indexFix } from "./list-index.js";

const ADVICE = "Keep a `Set` or `Map` of the keys beside the array, or in its place.";
const searchNames = new Set(
  [arrays.search, arrays.walk, arrays.walkBackward, foreignHelpers.search, "includes", "contains"].flat(),
);

export const searchesInLoops = (file: ts.SourceFile): Finding[] => [
  ...onePerSearch(
    changesIn(file).flatMap((change) => (change.family === "list" && searchThenPush(change)) || []),
  ),
  ...fileIndex(file).calls.flatMap((call) => importedHelper(call) ?? []),
  ...searchThenSplice(file),
];

const onePerSearch = (findings: Finding[]): Finding[] =>
  findings.filter(({ context }, at) => context !== findings[at - 1]?.context);

function searchedBy(call: ts.CallExpression, name: string): ts.Expression | undefined {
  if (foreignHelpers.search.includes(name)) return call.arguments[1];
  return lodashFunction(call) ? call.arguments[0] : methodCall(call)?.receiver;
}

/** The calls and the written-out loops that search an array, by that array. */
const searchesIn = memo((file: ts.SourceFile) => {
  const calls = [...searchNames].flatMap((name) =>
    callsNamed(file, name).flatMap((node) => {
      const holder = searchedBy(node, name);
      return holder ? { node, holder } : [];
    }),
  );
  const loops = fileIndex(file)
    .loops.flatMap(walksOf)
    .map(({ node, collection }) => ({ node, holder: collection }));
  return groupBy<{ node: ts.Node; holder: ts.Expression }, string>([...calls, ...loops], ({ holder }) =>
    collectionKey(holder),
  );
});

/** A search that decides whether the insert runs, where it is no plain check of a key. */
function searchBefore(insert: Access): ts.Node | undefined {
  const routine = enclosingRoutine(insert.node);
  const decides = (search: ts.Node): boolean => {
    const tests = guardsAt(insert.node).map(({ test }) => test);
    if (!ts.isCallExpression(search))
      return (
        hasPart(search, isEquality) && (mayJumpOut(search) || tests.some((one) => changesWith(one, search)))
      );
    const names = tests.flatMap((test) => findAll(test, isReference));
    return isIn([...tests, ...names.flatMap((name) => latestValue(name) ?? [])], search);
  };
  const searches = searchesIn(routine.getSourceFile()).get(collectionKey(insert.holder)) ?? [];
  const isBefore = (node: ts.Node): boolean =>
    node.end <= insert.node.pos && enclosingRoutine(node) === routine;
  return searches.findLast(({ node }) => isBefore(node) && decides(node))?.node;
}

/** A stack, a window of the latest few, or a list of values whose type has few. */
function staysShort({ holder, key }: Access, code: ts.Node): boolean {
  const isFixed = presentAlternatives(typeOf(key)).every(
    (type) => type.kind === "primitive" && (type.literal !== undefined || type.name === "boolean"),
  );
  if (isFixed) return true;
  return mutationsIn(code).some(
    (one) => shrinks(one) && one.at !== "value" && sameCollection(one.collection, holder),
  );
}

/** A list of constants that is written out may grow into a table, so it is worth an index that costs nothing to start. */
const tableWalkAround = ({ node, holder }: Access): ts.Node | undefined =>
  isEmptyArray(resolveValue(holder))
    ? walksAround(node).find(
        ({ collection }) => ts.isArrayLiteralExpression(collection) && !isEvidentlyShort(collection),
      )?.node
    : undefined;

function searchThenPush(insert: Access): Finding | undefined {
  const { node, holder } = insert;
  const check = guardOf(insert);
  const search = check?.lookup.node ?? searchBefore(insert);
  const long = search && longLoopBehind(node, holder);
  const loop = long ?? (search && tableWalkAround(insert));
  if (!search || !loop) return undefined;
  const isHere = loopsAround(node).includes(loop);
  const [sought, routine] = [check?.lookup ?? insert, enclosingRoutine(node)];
  const hasManyKeys = isHere
    ? contains(loop, search) && changesWith(sought.key, loop)
    : variablesBehind(sought.key).some(({ scope }) => scope === routine);
  if (!hasManyKeys || staysShort(sought, isHere ? loop : routine)) return undefined;
  const obstacle = isHere
    ? "The search is not one plain `===`."
    : "The search and the loop are in different functions.";
  const fix = isHere && check ? indexFix({ change: insert, check }) : obstacle;
  if (!long && (typeof fix === "string" || fix.safety !== "safe")) return undefined;
  const message = messageFor(ts.isCallExpression(search) ? excerpt(search) : "an inner loop", holder);
  const remedy = typeof fix === "string" ? { whyNoFix: `${fix} ${ADVICE}` } : fix;
  return { level: "slow", node, context: check?.branching ?? search, message, remedy };
}

const messageFor = (search: string, list: ts.Expression): string =>
  `${search} searches ${excerpt(list)} on every iteration of a loop that makes it longer, which takes quadratic time`;

/** `for (…) addUnique(found, item)`, where another file has the function. */
function importedHelper(call: ts.CallExpression): Finding | undefined {
  const callee = bindingOf(call.expression);
  if (!callee || !importOf(callee)) return undefined;
  for (const [position, list] of call.arguments.entries()) {
    const made = soleValue(bindingOf(list));
    const loop = made && isNewArray(made) ? longLoopAround(call, list) : undefined;
    const helper = loop && plainFunction(call.expression);
    const addsToIt = (insert: Access): boolean =>
      insert.op === "insert" &&
      insert.family === "list" &&
      parameterOf(insert.holder)?.position === position &&
      !!guardOf(insert);
    if (!helper?.body || !accessesIn(helper.body).some(addsToIt)) continue;
    const remedy = { whyNoFix: `The search is in another file. ${ADVICE}` };
    return { level: "slow", node: call, message: messageFor(excerpt(call), list), remedy };
  }
  return undefined;
}

/** `for (const id of cancelled) queue.splice(queue.indexOf(id), 1)` */
function searchThenSplice(file: ts.SourceFile): Finding[] {
  return removalsIn(file).flatMap((removal) => {
    const { node, collection, lookup } = removal;
    if (removal.at !== "value" || !lookup || removal.inserts !== 0) return [];
    const loop = longLoopAround(node, collection);
    const [walk] = loop ? walksOf(loop) : [];
    if (!walk || !changesWith(lookup.sought, walk.node) || !mayBeArray(removal)) return [];
    // A list of pending removals is seldom long.
    if (insertionsInto(walk.collection).length > 0) return [];
    // A walk of the list itself, or of its copy, is a matter for the rules on erasing.
    const isSame = (part: ts.Expression): boolean => sameCollection(copyOf(part)?.source ?? part, collection);
    if (findAll(walk.collection, ts.isExpression).some(isSame)) return [];
    const message = `${excerpt(lookup.call)} searches ${excerpt(collection)} for each item of ${excerpt(walk.collection)}, which takes quadratic time`;
    const whyNoFix =
      "Each search removes only the first match. If there is never a second, put the items in a `Set` and filter the array once.";
    return { level: "slow", node, context: walk.node, message, remedy: { whyNoFix } };
  });
}
