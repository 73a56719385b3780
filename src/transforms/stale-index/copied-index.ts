// An index into one array that is used on another, of which it is a copy or the original.
import { ts } from "ts-morph";
import { calleesOf } from "../../analysis/calls/resolve.js";
import { bodyPathsOf } from "../../analysis/collections/body-paths.js";
import {
  lookupIn,
  type Mutation,
  mutationOf,
  mutationsIn,
  shrinks,
} from "../../analysis/collections/mutations.js";
import { fieldOfCurrent } from "../../analysis/collections/searches.js";
import { isWalked, variesIn, type Walk, walksAround } from "../../analysis/collections/walks.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { enclosingStatement } from "../../analysis/project/routines.js";
import { type Binding, bindingOf, writesWithin } from "../../analysis/project/scope.js";
import { calledName, dottedName, excerpt, unwrap } from "../../analysis/project/syntax.js";
import { contains, findAll, nodesOf } from "../../analysis/project/tree.js";
import { asNumber } from "../../analysis/values/arithmetic.js";
import { type Copy, copyOf } from "../../analysis/values/copies.js";
import { mayBeJoined } from "../../analysis/values/escape.js";
import { pathOf, sameCollection } from "../../analysis/values/paths.js";
import { suggests } from "../../models/name-guesses.js";
import { shiftedIndex } from "../../rewrite/shifted-index.js";
import type { Finding } from "../rule.js";
import { lookAgain } from "./look-again.js";

export function indexOfCopy(splice: Mutation): Finding | undefined {
  const { node, collection } = splice;
  const position = splice.position as ts.Expression;
  const index = bindingOf(asNumber(position));
  const overEntries = walksAround(node).find((outer) => !!index && keyOfEntries(outer, collection) === index);
  if (overEntries) return goesStale(splice, { ...overEntries, index });
  const [walk] = walksAround(node).filter((outer) => !!index && outer.index === index);
  const indexed = walk?.collection ?? lookupIn(position)?.collection;
  if (!indexed || sameCollection(indexed, collection)) return undefined;
  const copy = madeFrom(indexed, collection) ?? madeFrom(collection, indexed);
  if (!copy) {
    if (!walk || !isMaskFor(splice, walk)) return undefined;
    const whyNoFix = `${excerpt(collection)} may be ${excerpt(indexed)} itself, and the loop then skips elements instead.`;
    const finding = goesStale(splice, walk);
    return finding && mayBeJoined(collection, indexed, walk.node)
      ? { ...finding, remedy: { whyNoFix } }
      : finding;
  }
  if (copy.keepsPositions) return walk?.direction === "forward" ? goesStale(splice, walk) : undefined;
  const message = `${excerpt(position)} is a position in ${excerpt(indexed)}, and names another element in ${excerpt(collection)}`;
  const remedy =
    walk && copy.keepsElements
      ? lookAgain(splice, walk, node.pos)
      : { whyNoFix: `Look the element up in ${excerpt(collection)} itself.` };
  return { level: "bug", node, context: walk?.node, message, remedy };
}

/** The `i` of `for (const [i, x] of Object.entries(xs))`, which walks a copy of `xs`. */
function keyOfEntries({ collection, element }: Walk, array: ts.Expression): Binding | undefined {
  const call = unwrap(collection);
  const source =
    ts.isCallExpression(call) && dottedName(call.expression) === "Object.entries" && call.arguments[0];
  const [key] =
    source && sameCollection(source, array) && element && ts.isArrayBindingPattern(element)
      ? element.elements
      : [];
  return key && ts.isBindingElement(key) ? bindingOf(key.name) : undefined;
}

/** `if (checked[i]) rows.splice(i, 1)`: another array, which keeps its length, says which elements go. */
function isMaskFor({ node, collection, removes, inserts }: Mutation, walk: Walk): boolean {
  if (walk.direction !== "forward" || walk.bound === "fixed" || removes !== 1 || inserts !== 0) return false;
  if (!pathOf(collection) || variesIn(collection, walk) || isWalked(collection, walk)) return false;
  const parts = findAll(walk.body, ts.isExpression).filter((part) => !contains(node, part));
  // Code that looks at the array as it now is may be bringing it into line with the other.
  if (parts.some((part) => sameCollection(part, collection))) return false;
  const tests = guardsAt(node, walk.body).flatMap(({ test }) => findAll(test, ts.isExpression));
  return tests.some((part) => fieldOfCurrent(part, walk) !== undefined) && !otherwiseShrinks(walk, node);
}

/** A call that is given the element or the index may take it out of the walked array too. */
const otherwiseShrinks = (walk: Walk, splice: ts.Node): boolean => {
  const branch = enclosingStatement(splice)?.parent ?? splice;
  const region = ts.isBlock(branch) ? branch : splice;
  return findAll(region, ts.isCallExpression).some((call) => !mutationOf(call) && mayRemove(call));
};

function madeFrom(made: ts.Expression, source: ts.Expression): Copy | undefined {
  const copy = copyOf(made);
  return copy && sameCollection(copy.source, source) ? copy : undefined;
}

function goesStale({ node, collection, position }: Mutation, walk: Walk): Finding | undefined {
  const inBody = mutationsIn(walk.body);
  const changes = inBody.filter((other) => sameCollection(other.collection, collection));
  // Both arrays shrink in step, or the copy is made anew on each iteration.
  const variable = bindingOf(collection);
  if (
    inBody.some((other) => isWalked(other.collection, walk)) ||
    (variable && writesWithin(variable, walk.body).length > 0)
  )
    return undefined;
  if (changes.some(({ inserts, at }) => inserts !== 0 && at !== "end")) return undefined;
  const bodyPaths = bodyPathsOf(walk, nodesOf(changes))?.continuing ?? [];
  if (!bodyPaths.some(({ events, advance }) => advance > 0 && events.some((event) => event.node === node)))
    return undefined;
  const edits = bodyPaths.every(({ events }) => events.length < 2) ? shiftedIndex(walk, changes) : undefined;
  return {
    level: "bug",
    node,
    context: walk.node,
    message: `${excerpt(position as ts.Node)} counts through ${excerpt(walk.collection)}, so after one ${excerpt(node)} it points past the element that is meant`,
    remedy: edits
      ? { safety: "repair", form: "snapshot", edits }
      : { whyNoFix: "Walk from the end, or look each element up again." },
  };
}

function mayRemove(call: ts.CallExpression): boolean {
  const callees = calleesOf(call.expression);
  return callees.length > 0
    ? callees.some((callee) => mutationsIn(callee).some(shrinks))
    : suggests(calledName(call), "removes");
}
