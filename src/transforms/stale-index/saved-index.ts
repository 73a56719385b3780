// An index that is kept while the array may shift: across another removal, across an `await`, or for later.
import { ts } from "ts-morph";
import { awaitsIn } from "../../analysis/calls/summaries.js";
import {
  lookupIn,
  type Mutation,
  mutationOf,
  mutationsIn,
  shrinks,
} from "../../analysis/collections/mutations.js";
import { isWalked, type Walk, walksOf } from "../../analysis/collections/walks.js";
import { runsInPlace } from "../../analysis/flow/callback-loops.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { marksAt } from "../../analysis/flow/trace.js";
import { isEquality, withOffset } from "../../analysis/project/operators.js";
import { bodyOf, enclosingRoutine, isFunction } from "../../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  referencesTo,
  referencesWithin,
  writeAt,
  writesWithin,
} from "../../analysis/project/scope.js";
import { dottedName, excerpt, methodCall, propertyRead, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, contains, nodesOf } from "../../analysis/project/tree.js";
import { variableSetBy } from "../../analysis/values/arithmetic.js";
import { isBindingRoot, pathOf, sameCollection } from "../../analysis/values/paths.js";
import { reachingValue } from "../../analysis/values/reaching.js";
import type { Finding } from "../rule.js";
import { lookAgain } from "./look-again.js";

const schedulers = /^(?:setTimeout|setImmediate|queueMicrotask|nextTick|then|finally)$/;

export function savedIndex(splice: Mutation): Finding | undefined {
  const { node, position, collection } = splice;
  const index = bindingOf(position);
  if (!index) return undefined;
  const walk = ancestors(node)
    .flatMap(walksOf)
    .find((outer) => outer.index === index && isWalked(collection, outer));
  const cause = deferral(splice, index, walk) ?? shiftBefore(splice, index, walk);
  if (!cause || isVerified(node, index, cause.node)) return undefined;
  const message = `\`${index.name}\` is taken before ${cause.text}, so ${excerpt(node)} may remove the wrong element`;
  return { level: "bug", node, message, remedy: lookAgain(splice, walk, cause.node.pos) };
}

interface Cause {
  node: ts.Node;
  text: string;
}

/** `if (xs[index] === item) xs.splice(index, 1)`, after whatever made the index doubtful. */
const isVerified = (splice: ts.Node, index: Binding, cause: ts.Node): boolean =>
  guardsAt(splice).some(
    ({ test }) =>
      test.pos > cause.pos &&
      referencesWithin(index, test).some(({ parent }) => ts.isElementAccessExpression(parent)),
  );

/** Whether the variable says where an element stood: a search, `xs.push(x) - 1` or `xs.length`. */
function isPositionIn({ collection, position }: Mutation, index: Binding): boolean {
  const value = reachingValue(index, position as ts.Node);
  if (!value) return false;
  const { base } = withOffset(value);
  const [call, read] = [methodCall(base), propertyRead(base)];
  const source =
    lookupIn(value)?.collection ??
    (call?.name === "push" ? call.receiver : read?.name === "length" ? read.object : undefined);
  return !!source && sameCollection(source, collection);
}

/** Another call of the same function works on the same array. */
function isShared({ collection }: Mutation, routine: ts.Node): boolean {
  const root = pathOf(collection)?.root;
  return !!root && !ts.isSourceFile(routine) && !(isBindingRoot(root) && contains(routine, root.declaration));
}

/** The removal runs after the walk or the function that took the index is over. */
function deferral(splice: Mutation, index: Binding, walk: Walk | undefined): Cause | undefined {
  const { node } = splice;
  if (walk?.routine === enclosingRoutine(node)) {
    const wait = awaitsIn(walk.routine).find(({ end }) => end <= node.pos);
    return wait && { node: wait, text: `${excerpt(wait)}, while the other callbacks remove theirs` };
  }
  const home = enclosingRoutine(index.declaration);
  const later = ancestors(node, home).find((outer) => isFunction(outer) && !runsInPlace(outer));
  if (!later || writesWithin(index, later).length > 0) return undefined;
  const { parent } = wrapped(later);
  const isScheduled =
    ts.isCallExpression(parent) &&
    schedulers.test(methodCall(parent)?.name ?? dottedName(parent.expression) ?? "");
  const isHandedOut =
    ts.isReturnStatement(parent) || ts.isPropertyAssignment(parent) || ts.isMethodDeclaration(later);
  const isStale = walk
    ? isScheduled && walk.direction === "forward"
    : (isScheduled || isHandedOut) && isPositionIn(splice, index) && isShared(splice, home);
  return isStale
    ? { node: later, text: "this function runs, and others of its kind may run first" }
    : undefined;
}

/** The removal or the `await` that lies on a path from where the index is taken to where it is used. */
function shiftBefore(splice: Mutation, index: Binding, walk: Walk | undefined): Cause | undefined {
  const routine = enclosingRoutine(splice.node);
  // In `for (let j = i + 1; …)`, `j` lies above `i`.
  const lower = bindingOf(walk?.counter?.start && withOffset(walk.counter.start).base);
  if (
    walk
      ? !lower || walk.direction === "backward"
      : splice.at !== "value" || enclosingRoutine(index.declaration) !== routine
  )
    return undefined;
  const from = walk?.body.pos ?? splice.lookup?.call.end ?? 0;
  const region = walk?.body ?? bodyOf(routine);
  const between = { pos: from, end: splice.node.pos };
  const removals = mutationsIn(region, between).filter(
    (other) =>
      shrinks(other) &&
      sameCollection(other.collection, splice.collection) &&
      (walk ? bindingOf(other.position) === lower : mayLieBelow(other, splice, index)),
  );
  const waits =
    !walk && isShared(splice, routine)
      ? awaitsIn(routine).filter(({ pos, end }) => pos >= from && end <= between.end)
      : [];
  const causes = [...nodesOf(removals), ...waits];
  if (causes.length === 0) return undefined;
  const marks = marksAt(splice.node, region, (step, cause) => {
    const change = mutationOf(step);
    const refills =
      !!change?.inserts && change.at !== "end" && sameCollection(change.collection, splice.collection);
    return variableSetBy(step) === index || refills ? null : causes.includes(step) ? step : cause;
  });
  const node = [...marks].find(Boolean) ?? undefined;
  const effect =
    node && ts.isAwaitExpression(node)
      ? ", during which another call may shift the array"
      : " shifts the array";
  return node && { node, text: excerpt(node) + effect };
}

function mayLieBelow(other: Mutation, splice: Mutation, index: Binding): boolean {
  if (other.at === "end" || other.removes === Infinity) return false;
  // `splice(index + 1, 1)`, and a search that starts at the index, lie above it.
  if ([other.node, other.lookup?.call].some((code) => code && referencesWithin(index, code).length > 0))
    return false;
  const first = bindingOf(other.position);
  // Code that compares or adjusts the two indices has thought about their order.
  const isWeighed = (use: ts.Identifier): boolean => {
    const { parent } = wrapped(use);
    const isJoined =
      (ts.isBinaryExpression(parent) || ts.isCallExpression(parent)) &&
      !!first &&
      referencesWithin(first, parent).length > 0;

    return (
      (isJoined && !isEquality(parent) && parent !== splice.lookup?.call) ||
      (!!writeAt(use) && use.pos > other.node.pos)
    );
  };
  return !referencesTo(index).some(isWeighed);
}
