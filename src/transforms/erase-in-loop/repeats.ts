// An inner loop that reaches the removal of the current element twice in one iteration.
import { ts } from "ts-morph";
import type { BodyPath } from "../../analysis/collections/body-paths.js";
import { accessBy } from "../../analysis/collections/counters.js";
import { type Erasure, mutationAt, positionOf } from "../../analysis/collections/erasures.js";
import { type Mutation, shrinks } from "../../analysis/collections/mutations.js";
import { isCurrentElement } from "../../analysis/collections/walks.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { equalSides, writerOf } from "../../analysis/project/operators.js";
import { enclosingStatement, isRepeater } from "../../analysis/project/routines.js";
import { bindingOf, isReference, referencesWithin } from "../../analysis/project/scope.js";
import { hasPart } from "../../analysis/project/shapes.js";
import { methodCall, propertyRead } from "../../analysis/project/syntax.js";
import { ancestors, findAll } from "../../analysis/project/tree.js";
import { suggests } from "../../models/name-guesses.js";
import { isRetested } from "./compensation.js";

/** The removal of the current element that an inner loop reaches twice on this path. */
export function repeatedOn({ events }: BodyPath, erasure: Erasure): Mutation | undefined {
  const first = events.find((event, at) => events.slice(at + 1).some(({ node }) => node === event.node));
  const removal = first && mutationAt(first);
  return removal && shrinks(removal) && positionOf(first, erasure) === 0 && !isRetested(removal.node, erasure)
    ? removal
    : undefined;
}

/** Whether a removal waits for two things to be equal, which one inner loop seldom finds twice. */
export function awaitsEquality({ node }: Mutation, { walk }: Erasure): boolean {
  const inner = ancestors(node, walk.body).findLast(isRepeater);
  return guardsAt(node, inner ?? walk.body).some(
    ({ test, holds }) =>
      equalSides(test, holds).length > 0 || (holds && suggests(methodCall(test)?.name, "compares")),
  );
}

export function canMatchTwice(removal: Mutation, bodyPath: BodyPath, erasure: Erasure): boolean {
  const { walk, bodyPaths } = erasure;
  const block = enclosingStatement(removal.node)?.parent;
  if (
    removal.at !== "index" ||
    !block ||
    bodyPath.restartsAt !== undefined ||
    awaitsEquality(removal, erasure)
  )
    return false;
  if (guardsAt(removal.node, walk.body).length === 0) return false;
  // A test that reads the slot again is about another element.
  if ([...(bodyPaths.laterUses.get(removal.node) ?? [])].some(accessBy)) return false;
  // `bullet.isSpent = true` or `bullet.kill()` may be what stops a second match.
  const marksElement = (part: ts.Node): boolean => {
    const read = propertyRead(part);
    return (
      !!read && isCurrentElement(read.object, walk) && (!!writerOf(part) || ts.isCallExpression(part.parent))
    );
  };
  const changesTest = guardsAt(removal.node, walk.body)
    .flatMap(({ test }) => findAll(test, isReference).flatMap((name) => bindingOf(name) ?? []))
    .some((binding) => referencesWithin(binding, block).some(writerOf));
  return !changesTest && !hasPart(block, marksElement);
}
