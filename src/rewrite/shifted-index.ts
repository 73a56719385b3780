// Corrects an index into a copy by the number of elements that the original has lost:
//
//   let removed = 0;
//   entries.slice().forEach((entry, n) => {
//     if (entry.text === text) entries.splice(n - removed++, 1);
//   });
import { ts } from "ts-morph";
import { bodyPathsOf } from "../analysis/collections/body-paths.js";
import { accessBy } from "../analysis/collections/counters.js";
import { type Mutation, mutationsIn } from "../analysis/collections/mutations.js";
import { isWalked, type Walk } from "../analysis/collections/walks.js";
import { alwaysRuns } from "../analysis/flow/order.js";
import { enclosingStatement, isAsync } from "../analysis/project/routines.js";
import { bindingOf, referencesWithin, writesWithin } from "../analysis/project/scope.js";
import { contains, isLoop, nodesOf, siblingsOf } from "../analysis/project/tree.js";
import { asNumber } from "../analysis/values/arithmetic.js";
import { sameCollection } from "../analysis/values/paths.js";
import { type Edit, insertAt } from "./edit.js";
import { layoutAt, startsLine } from "./layout.js";
import { variableKeyword } from "./loop-head.js";
import { nameBeside } from "./names.js";
import { prependToBody } from "./snapshot.js";
import { surround, withLabels } from "./statements.js";

/**
 * `changes` must be all that changes the original in the walk, and one iteration must reach at most one removal.
 * `isLive`: every use of the index means a position in the original, as when the copy is new.
 */
export function shiftedIndex(walk: Walk, changes: readonly Mutation[], isLive = false): Edit[] | undefined {
  const { index, body } = walk;
  const removals = changes.filter(({ at, removes }) => at !== "end" || removes !== 0);
  const original = removals[0]?.collection;
  if (!index || !original || writesWithin(index, body).length > 0 || walk.syntax === "for-in")
    return undefined;
  const isAtIndex = ({ position, removes, inserts }: Mutation): boolean =>
    removes === 1 && inserts === 0 && !!position && bindingOf(asNumber(position)) === index;
  if (!removals.every(isAtIndex)) return undefined;
  const splices = mutationsIn(body).filter(isAtIndex);
  const isShrinking = (array: ts.Expression): boolean =>
    (isLive && isWalked(array, walk)) || splices.some(({ collection }) => sameCollection(collection, array));
  const uses = referencesWithin(index, body).filter(
    (use) => !removals.some(({ position }) => contains(position as ts.Node, use)),
  );
  const [slots, others] = [uses.filter(accessBy), uses.filter((use) => !accessBy(use))];
  const reads = slots.filter((use) => isShrinking((accessBy(use) as ts.ElementAccessExpression).expression));
  const positions = removals.map(({ position }) => position as ts.Expression);
  const later = bodyPathsOf(walk, nodesOf(removals))?.laterUses;
  if (!later) return undefined;
  const isPlainRead = (use: ts.Identifier): boolean =>
    accessBy(use)?.argumentExpression === use && !removals.some(({ node }) => later.get(node)?.has(use));
  const hasParallel = splices.length > removals.length;
  if (!hasParallel && reads.every(isPlainRead) && (!isLive || others.length === 0))
    return countRemovals(walk, positions, reads);
  // `names[i]` of an array that keeps its length needs the index as it is.
  if (reads.length < slots.length) return undefined;
  const isPosition = (use: ts.Node): boolean =>
    splices.some(({ position }) => contains(position as ts.Node, use));
  return isLive || others.every(isPosition) ? correctAtStart(walk, removals) : undefined;
}

/** Declares the count above the walk, raises it at `positions`, and takes it off those and off `reads`. */
export function countRemovals(
  walk: Walk,
  positions: readonly ts.Expression[],
  reads: readonly ts.Node[],
): Edit[] | undefined {
  const count = declareCount(walk);
  return (
    count && [
      ...count.edits,
      ...reads.map((use) => insertAt(use.end, ` - ${count.name}`)),
      ...positions.map((position) => insertAt(position.end, ` - ${count.name}++`)),
    ]
  );
}

/** `n -= removed` opens each call of a callback that does more with its index. */
function correctAtStart(walk: Walk, removals: readonly Mutation[]): Edit[] | undefined {
  const { index, routine, body, node } = walk;
  const statements = removals.flatMap((removal) => {
    const statement = enclosingStatement(removal.node);
    const isCertain = statement && alwaysRuns(removal.node, statement);
    return isCertain && (ts.isExpressionStatement(statement) || ts.isVariableStatement(statement))
      ? [statement]
      : [];
  });
  if (!index || !routine || !ts.isBlock(body) || statements.length < removals.length) return undefined;
  const count = declareCount(walk);
  if (!count) return undefined;
  const { semi } = layoutAt(node);
  return [
    ...count.edits,
    ...(prependToBody(walk, [`${index.name} -= ${count.name}${semi}`]) ?? []),
    ...statements.flatMap((statement) => surround(statement, { after: [`${count.name}++${semi}`] })),
  ];
}

function declareCount({ node, routine }: Walk): { name: string; edits: Edit[] } | undefined {
  const holder = enclosingStatement(node);
  const statement = holder && withLabels(holder);
  if (!statement || (routine && (isAsync(routine) || !contains(node, routine)))) return undefined;
  if (!siblingsOf(statement) && !startsLine(statement)) return undefined;
  // In a loop's test, the walk would run again without the count being reset.
  if (holder !== node && isLoop(holder)) return undefined;
  const name = nameBeside(statement, "removed", "removedCount");
  const declaration = `${variableKeyword(node)} ${name} = 0${layoutAt(node).semi}`;
  return { name, edits: surround(statement, { before: [declaration] }) };
}
