// Finds removals that go by an element's position, where keeping the index still would remove the next one too.
import { ts } from "ts-morph";
import { accessBy } from "../../analysis/counters.js";
import { effectsOf, isPure } from "../../analysis/effects.js";
import type { Erasure } from "../../analysis/erasures.js";
import { fixedTruth } from "../../analysis/facts.js";
import { guardsAt } from "../../analysis/guards.js";
import { type Mutation, mutationsIn, shrinks } from "../../analysis/mutations.js";
import { sameCollection } from "../../analysis/paths.js";
import { bindingOf, isReference, referencesWithin, writesWithin } from "../../analysis/scope.js";
import {
  ancestors,
  contains,
  enclosingStatement,
  findAll,
  isBinary,
  numberIn,
  statementsOf,
  unwrap,
  wrapped,
  writerOf,
} from "../../analysis/syntax.js";
import { isWalked, variesIn, type Walk, walksAround } from "../../analysis/walks.js";

const Kind = ts.SyntaxKind;

/** `if (i === chosen) xs.splice(i, 1)` removes one element, and a loop that does nothing else is right. */
export function picksOnePosition({ walk, mutations }: Erasure): boolean {
  const [only, second] = ts.isExpression(walk.body) ? [] : statementsOf(walk.body);
  if (!only || second || !ts.isIfStatement(only) || only.elseStatement || !isPure(only.expression))
    return false;
  return mutations.every(({ node }) =>
    guardsAt(node, walk.body).some(
      ({ test, holds }) =>
        holds &&
        isBinary(test, Kind.EqualsEqualsEqualsToken, Kind.EqualsEqualsToken) &&
        [
          [test.left, test.right],
          [test.right, test.left],
        ].some(
          ([side, other]) =>
            !!walk.index &&
            bindingOf(side) === walk.index &&
            !mentionsArray(other as ts.Node, walk) &&
            !variesIn(other as ts.Node, walk),
        ),
    ),
  );
}

/** `if (done) return; … done = true;` lets one removal through, and the loop does nothing after it. */
export function stopsAfterOne({ walk, mutations }: Erasure): boolean {
  const flagsAt = (node: ts.Node): unknown[] =>
    guardsAt(node, walk.body).flatMap(({ test, holds }) => {
      const flag = bindingOf(test);
      const block = enclosingStatement(mutations[0]?.node ?? node)?.parent;
      if (!flag || !block || contains(walk.body, flag.declaration)) return [];
      const writes = writesWithin(flag, walk.body);
      const closes = writes.every(
        ({ name, value }) => contains(block, name) && value && fixedTruth(value) === !holds,
      );
      return writes.length > 0 && closes ? [flag] : [];
    });
  const [flag] = flagsAt(mutations[0]?.node ?? walk.body);
  if (!flag) return false;
  const { opaque, stores, changes } = effectsOf(walk.body);
  const acts = [...opaque, ...stores, ...changes.map(({ node }) => node)];
  return acts.every((act) => contains(walk.body, act) && flagsAt(act).includes(flag));
}

const mentionsArray = (node: ts.Node, walk: Walk): boolean =>
  findAll(
    node,
    (part) =>
      (isReference(part) || ts.isPropertyAccessExpression(part)) &&
      isWalked(part, walk) &&
      !ts.isElementAccessExpression(part.parent),
  ).length > 0;

/** The code whose value decides a removal: its guards, and what the loop computes for them. */
function decidersOf({ node }: Mutation, walk: Walk): ts.Node[] {
  const switches = ancestors(node, walk.body).filter(ts.isSwitchStatement);
  const found = new Set<ts.Node>([
    ...guardsAt(node, walk.body).map(({ test }) => test),
    ...switches.map(({ expression }) => expression),
  ]);
  for (const decider of found) {
    for (const binding of findAll(decider, isReference).map(bindingOf)) {
      const writes = binding && binding !== walk.index ? writesWithin(binding, walk.body) : [];
      for (const { name, value } of writes) {
        // An inner loop's `j = i + 1` follows the index wherever it goes.
        if (ts.isForStatement(name.parent.parent.parent) || ts.isForStatement(name.parent.parent)) continue;
        for (const source of [
          ...(value ? [value] : []),
          ...guardsAt(name, walk.body).map(({ test }) => test),
        ])
          found.add(source);
      }
    }
  }
  return [...found];
}

/** A use of the index that decides the removal and has nothing to do with where the array's elements now are. */
export function positionalUse(removal: Mutation, walk: Walk): ts.Node | undefined {
  const { index } = walk;
  const shrinkAlong = mutationsIn(walk.body).filter(shrinks);
  const isPositional = (use: ts.Identifier, decider: ts.Node): boolean => {
    const slot = accessBy(use);
    if (slot)
      return (
        !isWalked(slot.expression, walk) &&
        !shrinkAlong.some(({ collection }) => sameCollection(collection, slot.expression))
      );
    if (writerOf(use)) return false;
    const { parent } = wrapped(use);
    if (ts.isBinaryExpression(parent) && parent.operatorToken.kind !== Kind.PercentToken) {
      const other = unwrap(parent.left === wrapped(use) ? parent.right : parent.left);
      // `i > 0` guards a look at the element before; `i !== j` compares two places in the array.
      if (isBinary(parent, Kind.GreaterThanToken, Kind.ExclamationEqualsEqualsToken) && numberIn(other) === 0)
        return false;
      const isTwin = (outer: Walk): boolean =>
        outer.index === bindingOf(other) && isWalked(outer.collection, walk);
      if (
        bindingOf(other) &&
        (walksAround(use).some(isTwin) || bindingOf(other) === bindingOf(walk.counter?.limit))
      )
        return false;
    }
    return !mentionsArray(decider, walk);
  };
  return decidersOf(removal, walk)
    .flatMap((decider) =>
      (index ? referencesWithin(index, decider) : []).filter((use) => isPositional(use, decider)),
    )
    .map((use) => accessBy(use) ?? wrapped(use).parent)[0];
}
