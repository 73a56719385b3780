// Writes the steps back of all a loop's removals, and the flag that they may share.
import { ts } from "ts-morph";
import { countRemoved, type Erasure, repeatsOn } from "../../analysis/collections/erasures.js";
import { type Mutation, mutationsIn, shrinks } from "../../analysis/collections/mutations.js";
import { endsIteration, type Walk } from "../../analysis/collections/walks.js";
import { isOldStyle } from "../../analysis/project/language.js";
import { enclosingRoutine, enclosingStatement, outsideFunctions } from "../../analysis/project/routines.js";
import { methodCall, unwrap } from "../../analysis/project/syntax.js";
import { ancestors, findAll, isLoop, statementsOf } from "../../analysis/project/tree.js";
import { type Edit, insertAt } from "../../rewrite/edit.js";
import { editedText, movedText } from "../../rewrite/expressions.js";
import { headOf, ifLines, indentOf, layoutAt, type Lines, reindent } from "../../rewrite/layout.js";
import { variableKeyword } from "../../rewrite/loop-head.js";
import { freshName } from "../../rewrite/names.js";
import { prependToBody } from "../../rewrite/snapshot.js";
import { bracedLayout, codeEnd, replaceStatement, surround } from "../../rewrite/statements.js";
import { decrement, type IndexLoop } from "../../rewrite/step-back.js";
import type { NoFix } from "../rule.js";
import type { Fault } from "./match.js";
import { noRoom, type Placement } from "./placement.js";

export function stepsBack(placed: Placement[], erasure: Erasure, loop: IndexLoop): Edit[] | NoFix {
  const { walk } = erasure;
  const first = placed.find(({ isDeferred }) => isDeferred)?.fault;
  const placements = first ? placed.map((placement) => sharingFlag(placement, first, erasure)) : placed;
  const deferred = placements.filter(({ isDeferred }) => isDeferred);
  const { semi } = layoutAt(walk.node);
  const flag =
    first &&
    freshName(["removed", "wasRemoved"], isOldStyle(walk.node) ? enclosingRoutine(walk.node) : walk.body);
  const lower = (name: string | undefined, amount: number, { node }: Mutation): string[] => {
    const text = Number.isNaN(amount) ? (methodCall(node)?.args[1]?.getText() ?? "") : amount;
    return name && amount !== 0 ? [decrement(name, text, walk) + semi] : [];
  };
  const indexStep = ({ excess, removal }: Fault): string[] => lower(loop.index, excess, removal);
  const limitStep = ({ removal, bodyPath, kind }: Fault): string[] =>
    bodyPath.boundChange === 0 && kind !== "twice"
      ? lower(loop.limit, countRemoved(removal) - removal.inserts, removal)
      : [];
  const edits: Edit[] = [];
  for (const { fault, after, test, jump, isDeferred, isGuarded } of placements) {
    const step = isDeferred ? [`${flag} = true${semi}`] : indexStep(fault);
    const lines = [...step, ...limitStep(fault), ...(jump ? [jump + semi] : [])];
    // `splice(i--, 1)` cannot correct the cached length too.
    if (!after && limitStep(fault).length > 0) return noRoom;
    if (!after) edits.push(insertAt((fault.removal.position as ts.Expression).end, "--"));
    else if (test)
      edits.push(
        ...asIf(after, unwrap(test).getText(), [
          movedText(fault.removal.node, indentOf(after)) + semi,
          ...lines,
        ]),
      );
    else if (isGuarded) edits.push(...guarded(after, flag as string, lines));
    else edits.push(...surround(after, { after: lines }));
  }
  if (!first) return edits;
  const ends = iterationEnds(walk, first.removal.node);
  if (!ends || deferred.some(({ fault }) => fault.excess !== first.excess))
    return {
      whyNoFix: "The index is still used after the removal, and the iteration has no one place to step back.",
    };
  const step = ifLines(flag as string, indexStep(first), walk.node, 1);
  const declaration = [`${variableKeyword(walk.node)} ${flag} = false${semi}`];
  const last = statementsOf(walk.body as ts.Statement).at(-1) as ts.Statement;
  const frame = ts.isBlock(walk.body)
    ? [
        ...(prependToBody(walk, declaration) ?? []),
        ...(ends.includes(last) ? [] : surround(last, { after: step })),
      ]
    : surround(last, { before: declaration, after: step });
  const [opening, closing] = [
    frame.filter(({ end }) => end <= last.getStart()),
    frame.filter(({ end }) => end > last.getStart()),
  ];
  return [...opening, ...edits, ...ends.flatMap((jump) => surround(jump, { before: step })), ...closing];
}

/** Once there is a flag, every removal that may follow a flagged one raises it too, and steps back only once. */
function sharingFlag(placement: Placement, first: Fault, erasure: Erasure): Placement {
  const { removal, excess } = placement.fault;
  const { bodyPaths, walk } = erasure;
  const statement = enclosingStatement(removal.node);
  const repeats = bodyPaths.continuing.some(
    (bodyPath) => bodyPath.events[0]?.node !== removal.node && repeatsOn(bodyPath, erasure).includes(removal),
  );
  if (!repeats || excess !== first.excess) return placement;
  if (!statement || !placement.after || placement.test) return placement;
  const flagged = { ...placement, after: statement, jump: undefined, isDeferred: true };
  // A removal that only ever follows another is meant for the element that has moved in.
  if (!bodyPaths.continuing.some(({ events }) => events[0]?.node === removal.node)) return flagged;
  const hasParallel = mutationsIn(statement.parent === walk.body ? statement : statement.parent).some(
    (other) => other !== removal && shrinks(other),
  );
  return ts.isExpressionStatement(statement) && !hasParallel ? { ...flagged, isGuarded: true } : flagged;
}

/** In an unbraced body, a new `if` would take a following `else` for its own, so it gets braces. */
const asIf = (statement: ts.Statement, test: string, lines: Lines): Edit[] =>
  replaceStatement(statement, [`${headOf("if", test, statement)} {`, lines, "}"], 2);

/** `if (!removed) { xs.splice(i, 1); removed = true; }` */
function guarded(statement: ts.Statement, flag: string, lines: string[]): Edit[] {
  const { indent, unit } = bracedLayout(statement);
  const removal = editedText(statement, reindent(statement, indentOf(statement), indent + unit), {
    start: statement.getStart(),
    end: codeEnd(statement),
  });
  return asIf(statement, `!${flag}`, [removal, ...lines]);
}

/** The `continue`s that may follow a removal; undefined if a `finally` could run after one. */
function iterationEnds(walk: Walk, removal: ts.Node): ts.Statement[] | undefined {
  const isEnd = (node: ts.Node): node is ts.Statement => endsIteration(node, walk);
  const from = ancestors(removal, walk.body).findLast(isLoop) ?? removal;
  const ends = findAll(walk.body, isEnd, outsideFunctions).filter((jump) => jump.pos >= from.pos);
  const hasFinally = (jump: ts.Node): boolean =>
    ancestors(jump, walk.body).some((outer) => ts.isTryStatement(outer) && outer.finallyBlock);
  return ends.some(hasFinally) ? undefined : ends;
}
