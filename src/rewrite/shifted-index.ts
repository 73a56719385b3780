// Corrects an index into a copy by the number of elements that the original has lost:
//
//   let removed = 0;
//   entries.slice().forEach((entry, n) => {
//     if (entry.text === text) entries.splice(n - removed++, 1);
//   });
import { ts } from "ts-morph";
import { accessBy } from "../analysis/counters.js";
import { isOldStyle } from "../analysis/language.js";
import type { Mutation } from "../analysis/mutations.js";
import { sameCollection } from "../analysis/paths.js";
import { bindingOf, referencesWithin, writesWithin } from "../analysis/scope.js";
import {
  contains,
  enclosingRoutine,
  enclosingStatement,
  isAsync,
  isLoop,
  siblingsOf,
} from "../analysis/syntax.js";
import type { Walk } from "../analysis/walks.js";
import { type Edit, insertAt } from "./edit.js";
import { layoutAt } from "./layout.js";
import { variableKeyword } from "./loop-head.js";
import { freshName } from "./names.js";
import { surround, withLabels } from "./statements.js";

/** `removals` must be all that changes the original in the walk, and one turn must reach at most one of them. */
export function shiftedIndex(walk: Walk, removals: readonly Mutation[]): Edit[] | undefined {
  const { index, body } = walk;
  const original = removals[0]?.collection;
  if (!index || !original || writesWithin(index, body).length > 0 || walk.syntax === "for-in")
    return undefined;
  const positions = removals.flatMap(({ position, removes, inserts }) =>
    removes === 1 && inserts === 0 && position && ts.isIdentifier(position) && bindingOf(position) === index
      ? [position]
      : [],
  );
  const reads = referencesWithin(index, body).filter((use) => {
    const slot = accessBy(use);
    return slot && sameCollection(slot.expression, original);
  });
  const firstRemoval = Math.min(...positions.map(({ pos }) => pos));
  if (reads.some((use) => use.pos > firstRemoval || accessBy(use)?.argumentExpression !== use))
    return undefined;
  return positions.length === removals.length ? countRemovals(walk, positions, reads) : undefined;
}

/** Declares the count above the walk, raises it at `positions`, and takes it off those and off `reads`. */
export function countRemovals(
  { node, routine }: Walk,
  positions: readonly ts.Expression[],
  reads: readonly ts.Node[],
): Edit[] | undefined {
  const holder = enclosingStatement(node);
  const statement = holder && withLabels(holder);
  if (!statement || !siblingsOf(statement) || (routine && (isAsync(routine) || !contains(node, routine))))
    return undefined;
  // In a loop's test, the walk would run again without the count being reset.
  if (holder !== node && isLoop(holder)) return undefined;
  const list = ts.isCaseOrDefaultClause(statement.parent) ? statement.parent.parent : statement.parent;
  const name = freshName(
    ["removed", "removedCount"],
    isOldStyle(node.getSourceFile()) ? enclosingRoutine(statement) : list,
  );
  return [
    ...surround(statement, { before: [`${variableKeyword(node)} ${name} = 0${layoutAt(node).semi}`] }),
    ...reads.map((use) => insertAt(use.end, ` - ${name}`)),
    ...positions.map((position) => insertAt(position.end, ` - ${name}++`)),
  ];
}
