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
import { isIn } from "../analysis/collections/presence.js";
import { isWalked, type Walk } from "../analysis/collections/walks.js";
import { enclosingStatement, isAsync } from "../analysis/project/routines.js";
import { bindingOf, referencesWithin } from "../analysis/project/scope.js";
import { isWrittenIn } from "../analysis/project/shapes.js";
import { contains, isLoop, nodesOf, siblingsOf } from "../analysis/project/tree.js";
import { asNumber } from "../analysis/values/arithmetic.js";
import { sameCollection } from "../analysis/values/paths.js";
import { type Edit, insertAt } from "./edit.js";
import { declare, semicolonAt, startsLine } from "./layout.js";
import { nameBeside } from "./names.js";
import { prependToBody, surround, withLabels } from "./statements.js";
import { statementSureToRun } from "./step-back.js";

/**
 * `changes` must be all that changes the original in the walk, and one iteration must reach at most one removal.
 * `isLive`: every use of the index means a position in the original, as when the copy is new.
 */
export function shiftedIndex(walk: Walk, changes: readonly Mutation[], isLive = false): Edit[] | undefined {
  const { index, body } = walk;
  const removals = changes.filter(({ at, removes }) => at !== "end" || removes !== 0);
  const original = removals[0]?.collection;
  if (!index || !original || isWrittenIn(index, body) || walk.syntax === "for-in") return undefined;
  const isAtIndex = ({ position, removes, inserts }: Mutation): boolean =>
    removes === 1 && inserts === 0 && !!position && bindingOf(asNumber(position)) === index;
  if (!removals.every(isAtIndex)) return undefined;
  const splices = mutationsIn(body).filter(isAtIndex);
  const isShrinking = (array: ts.Expression): boolean =>
    (isLive && isWalked(array, walk)) || splices.some(({ collection }) => sameCollection(collection, array));
  const positions = removals.map(({ position }) => position as ts.Expression);
  const uses = referencesWithin(index, body).filter((use) => !isIn(positions, use));
  const [slots, others] = [uses.filter(accessBy), uses.filter((use) => !accessBy(use))];
  const reads = slots.filter((use) => isShrinking((accessBy(use) as ts.ElementAccessExpression).expression));
  const later = bodyPathsOf(walk, nodesOf(removals))?.laterUses;
  if (!later) return undefined;
  const isPlainRead = (use: ts.Identifier): boolean =>
    accessBy(use)?.argumentExpression === use && !removals.some(({ node }) => later.get(node)?.has(use));
  const hasParallel = splices.length > removals.length;
  if (!hasParallel && reads.every(isPlainRead) && (!isLive || others.length === 0))
    return countRemovals(walk, positions, reads);
  // `names[i]` of an array that keeps its length needs the index as it is.
  if (reads.length < slots.length) return undefined;
  const spliced = splices.map(({ position }) => position as ts.Node);
  return isLive || others.every((use) => isIn(spliced, use)) ? correctAtStart(walk, removals) : undefined;
}

/** Declares the count above the walk, raises it at `positions`, and takes it off those and off `reads`. */
export const countRemovals = (walk: Walk, positions: ts.Node[], reads: ts.Node[]): Edit[] | undefined =>
  withCount(walk, (count) => [
    ...reads.map((use) => insertAt(use.end, ` - ${count}`)),
    ...positions.map((position) => insertAt(position.end, ` - ${count}++`)),
  ]);

/** `n -= removed` opens each call of a callback that does more with its index. */
function correctAtStart(walk: Walk, removals: readonly Mutation[]): Edit[] | undefined {
  const { index, routine, body, node } = walk;
  const statements = removals.flatMap((removal) => statementSureToRun(removal.node) ?? []);
  if (!index || !routine || !ts.isBlock(body) || statements.length < removals.length) return undefined;
  const semi = semicolonAt(node);
  return withCount(walk, (count) => [
    ...(prependToBody(body, [`${index.name} -= ${count}${semi}`]) ?? []),
    ...statements.flatMap((statement) => surround(statement, { after: [`${count}++${semi}`] })),
  ]);
}

function withCount({ node, routine }: Walk, editsWith: (count: string) => Edit[]): Edit[] | undefined {
  const holder = enclosingStatement(node);
  const statement = holder && withLabels(holder);
  if (!statement || (routine && (isAsync(routine) || !contains(node, routine)))) return undefined;
  if (!siblingsOf(statement) && !startsLine(statement)) return undefined;
  // In a loop's test, the walk would run again without the count being reset.
  if (holder !== node && isLoop(holder)) return undefined;
  const name = nameBeside(statement, "removed", "removedCount");
  return [...surround(statement, { before: [declare("let", name, "0", node)] }), ...editsWith(name)];
}
