// Finds a value that a loop's test reads, itself or through calls, and that the loop changes.
import { ts } from "ts-morph";
import { effectsOf } from "../../analysis/calls/effects.js";
import { calleesOf } from "../../analysis/calls/resolve.js";
import { accessOf, sameEntry } from "../../analysis/collections/entries.js";
import { mutationOf } from "../../analysis/collections/mutations.js";
import { isCurrentElement, isWalked, type Walk } from "../../analysis/collections/walks.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { writerOf } from "../../analysis/project/operators.js";
import { enclosingRoutine } from "../../analysis/project/routines.js";
import { hasPart } from "../../analysis/project/shapes.js";
import { methodCall, propertyRead, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { asStatement, contains } from "../../analysis/project/tree.js";
import {
  isBindingRoot,
  isRootedIn,
  pathOf,
  sameCollection,
  writtenPath,
} from "../../analysis/values/paths.js";
import { ownerOfThis } from "../../analysis/values/types/members.js";
import { changingMethods } from "../../models/lists/arrays.js";

/** `isExempt` picks collections that do not count. */
export function changedStateIn(
  tests: readonly ts.Node[],
  removals: readonly ts.Node[],
  walk: Walk,
  isExempt: (collection: ts.Expression) => boolean,
): ts.Node | undefined {
  const { stores, changes, opaque } = effectsOf(walk.body, [], calleesOf);
  const isShared = (place: ts.Expression): boolean => isSharedBetweenIterations(place, walk);
  const written = stores.filter((store) => isShared(store) && !ts.isElementAccessExpression(store));
  const refilled = [
    ...stores
      .filter(ts.isElementAccessExpression)
      .map((store) => ({ collection: store.expression, by: writerOf(store) ?? store })),
    ...[...changes, ...opaque.flatMap((node) => methodCall(node) ?? [])]
      .filter(({ name }) => changingMethods.includes(name))
      .map(({ receiver, node }) => ({ collection: receiver, by: node as ts.Node })),
  ].filter(({ collection }) => isShared(collection) && !isExempt(collection));

  // A removal's own search only asks whether the element is still there.
  const searches = removals
    .flatMap((removal) => mutationOf(removal) ?? [])
    .flatMap(({ lookup, value }) => (lookup && value && isCurrentElement(value, walk) ? lookup.call : []));
  for (const test of tests) {
    const effects = effectsOf(test, [...removals, ...searches], calleesOf);
    // `turn++ % 2` reads what it stores.
    const counted = effects.stores.filter((store) => !asStatement(writerOf(store) ?? store));
    for (const read of [...effects.reads, ...counted]) {
      const isInBody = liesIn(walk.body, read);
      if (isInBody ? isCurrentElement(read, walk) : !isShared(read)) continue;
      // The walked array, reached from inside a called function.
      if (!isInBody && isSamePlace(read, walk.collection)) return read;
      const isFollowed =
        isInBody && ts.isIdentifier(read) && written.every((store) => liesIn(walk.body, store));
      if (!isFollowed && written.some((store) => isSamePlace(store, read))) return read;
      if (isInBody && isWalked(read, walk)) continue;
      const refills = refilled.filter(
        ({ collection }) => collection !== read && isSamePlace(collection, read),
      );
      if (refills.some(({ by }) => !remembersElement(by, read)) && isShared(read)) return read;
    }
  }
  return undefined;
}

const liesIn = (code: ts.Node, node: ts.Node): boolean =>
  node.getSourceFile() === code.getSourceFile() && contains(code, node);

/** One variable, or properties of one name. */
export const isSamePlace = (a: ts.Expression, b: ts.Expression): boolean =>
  propertyRead(unwrap(a))
    ? propertyRead(unwrap(a))?.name === propertyRead(unwrap(b))?.name
    : sameExpression(a, b) || sameCollection(a, b);

/** False for the element's own parts, and for what a called function reaches through its parameters. */
function isSharedBetweenIterations(place: ts.Expression, walk: Walk): boolean {
  const root = writtenPath(place)?.root;
  if (liesIn(walk.body, place)) {
    const owner = propertyRead(unwrap(place))?.object;
    if (!owner) return !(isRootedIn(place, walk.body) && pathOf(place)?.root === root);
    return !hasPart(
      owner,
      (part) => ts.isExpression(part) && part.pos === owner.pos && isCurrentElement(part, walk),
    );
  }
  if (!root || typeof root === "string") return !!root;
  if (isBindingRoot(root)) return !liesIn(enclosingRoutine(place), root.declaration);
  return ownerOfThis(place)?.declaration === ownerOfThis(walk.body)?.declaration;
}

/** `if (seen.has(key)) …; else seen.add(key)` only asks whether the element has come before. */
function remembersElement(change: ts.Node, read: ts.Expression): boolean {
  const insert = accessOf(change);
  const { parent } = wrapped(read);
  const lookup = accessOf(parent) ?? accessOf(parent.parent);
  return insert?.op === "insert" && !!lookup && lookup.op !== "insert" && sameEntry(lookup, insert);
}
