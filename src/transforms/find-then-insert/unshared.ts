// Whether nothing but one variable leads to a collection that is copied, so that nobody could see it grow in place.
import { ts } from "ts-morph";
import { showsHoles } from "../../analysis/collections/contents.js";
import { accessOf } from "../../analysis/collections/entries.js";
import { loopsAround, reductionOf } from "../../analysis/collections/long-loops.js";
import { isIn } from "../../analysis/collections/presence.js";
import { walksOf } from "../../analysis/collections/walks.js";
import { isNot, writerOf } from "../../analysis/project/operators.js";
import { isFunction } from "../../analysis/project/routines.js";
import { type Binding, bindingOf, isConstant, referencesTo, writesTo } from "../../analysis/project/scope.js";
import { isAccess, methodCall, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, asStatement, contains } from "../../analysis/project/tree.js";
import { destinationsOf, isBareObject } from "../../analysis/values/aliases.js";
import { isNewArray } from "../../analysis/values/escape.js";
import { isPlaceholder } from "../../analysis/values/places.js";
import { type Accumulation, type Copy, isConcat } from "./copies.js";
import { armsOf, initialOf, resultsOf, usesUpTo } from "./ownership.js";

export function isUnshared({ copy, loop, store, entry }: Accumulation, variable: Binding): boolean {
  const isAccumulator = !!reductionOf(variable);
  const [outermost = loop] = isAccumulator
    ? []
    : loopsAround(copy.node, variable.declaration.parent.parent.parent);
  const uses = usesUpTo(variable, outermost);
  const [, ...writes] = writesTo(variable).map(({ value }) => value);
  const values = [
    initialOf(variable),
    ...writes,
    ...(isAccumulator ? resultsOf(variable.scope) : []),
  ].flatMap((value) => value && armsOf(value));
  const isOwn = (value: ts.Expression): boolean =>
    bindingOf(value) === variable ||
    (entry ? isPlaceholder(value) || isBareObject(value) : isNew(value, variable));
  if (!uses || !values.every((value) => value && isOwn(value))) return false;
  if (entry) return uses.every((use) => keepsBucketsIn(use, copy, store));
  // A spread fills holes.
  if (ts.isArrayLiteralExpression(copy.node) && showsHoles(copy.source)) return false;
  const keepsItIn = (use: ts.Identifier): boolean =>
    writerOf(use)
      ? !!asStatement(wrapped(use).parent)
      : destinationsOf(use).length === 0 || values.includes(use);
  return uses.every((use) => keepsItIn(use) && !isUnderWay(use, copy));
}

const isNew = (value: ts.Expression, variable: Binding): boolean =>
  isNewArray(value) ||
  (ts.isObjectLiteralExpression(value) && !value.properties.some(isFunction)) ||
  (isConcat(value) && bindingOf(methodCall(value)?.receiver) === variable);

/** `for (const x of all) all = [...all, x]` walks the old array, and `[...all, all.pop()]` has copied it already. */
function isUnderWay(use: ts.Node, { node, added }: Copy): boolean {
  const { parent } = wrapped(use);
  const isPlainRead = isAccess(parent) && !methodCall(parent.parent) && !writerOf(parent);
  const walks = loopsAround(node).flatMap(walksOf);
  return (
    (isIn(added, use) && !isPlainRead) ||
    walks.some(({ counter, collection }) => !counter && contains(collection, use))
  );
}

/** A test of presence, the read that is copied, or the store of a new array. */
function keepsBucketsIn(use: ts.Node, { source }: Copy, store: ts.Node | undefined): boolean {
  const access = ancestors(use)
    .map(accessOf)
    .find((one) => one?.holder === wrapped(use));
  if (!access || access.family === "list") return false;
  const { op, node, value } = access;
  if (op === "insert") return !!asStatement(node) && (node === store || (!!value && isNewArray(value)));
  const named = bindingOf(source);
  const isOnlyCopied =
    !!named && isConstant(named) && referencesTo(named).length === 1 && contains(named.declaration, use);
  return (
    op !== "get" ||
    contains(source, use) ||
    isOnlyCopied ||
    isNot(node.parent) ||
    ts.isIfStatement(node.parent)
  );
}
