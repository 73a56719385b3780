// Writes the steps back of all a loop's removals, and the flag that they may share.
import { ts } from "ts-morph";
import { countRemoved, type Erasure, repeatsOn } from "../../analysis/collections/erasures.js";
import { mutationsIn, shrinks } from "../../analysis/collections/mutations.js";
import { endsIteration, type Walk } from "../../analysis/collections/walks.js";
import { enclosingStatement, outsideFunctions } from "../../analysis/project/routines.js";
import { methodCall, unwrap } from "../../analysis/project/syntax.js";
import { ancestors, findAll, isLoop, statementsOf } from "../../analysis/project/tree.js";
import { type Edit, insertAt } from "../../rewrite/edit.js";
import { editedText, movedText } from "../../rewrite/expressions.js";
import {
  declare,
  headOf,
  ifLines,
  indentOf,
  type Lines,
  reindent,
  semicolonAt,
} from "../../rewrite/layout.js";
import { nameWithin } from "../../rewrite/names.js";
import {
  bracedLayout,
  codeEnd,
  prependToBody,
  replaceStatement,
  surround,
} from "../../rewrite/statements.js";
import { decrement, type IndexLoop } from "../../rewrite/step-back.js";
import type { NoFix } from "../rule.js";
import type { Fault } from "./match.js";
import { noRoom, type Placement } from "./placement.js";

export function stepsBack(placed: Placement[], erasure: Erasure, loop: IndexLoop): Edit[] | NoFix {
  const { walk } = erasure;
  const first = placed.find(({ isDeferred }) => isDeferred)?.fault;
  const placements = first ? placed.map((placement) => sharingFlag(placement, first, erasure)) : placed;
  const deferred = placements.filter(({ isDeferred }) => isDeferred);
  const semi = semicolonAt(walk.node);
  const flag = first && nameWithin(walk.body, ["removed", "wasRemoved"]);
  const lower = (name: string | undefined, amount: number, { removal }: Fault): string[] => {
    const text = Number.isNaN(amount) ? (methodCall(removal.node)?.args[1]?.getText() ?? "") : amount;
    return name && amount !== 0 ? [decrement(name, text, walk) + semi] : [];
  };
  const indexStep = (fault: Fault): string[] => lower(loop.index, fault.excess, fault);

  const edits: Edit[] = [];
  for (const { fault, after, test, jump, isDeferred, isGuarded } of placements) {
    const step = isDeferred ? [`${flag} = true${semi}`] : indexStep(fault);
    const lost = leavesLimitBehind(fault) ? countRemoved(fault.removal) - fault.removal.inserts : 0;
    const limitStep = lower(loop.limit, lost, fault);
    const lines = [...step, ...limitStep, ...(jump ? [jump + semi] : [])];
    // `splice(i--, 1)` cannot correct the cached length too.
    if (!after && limitStep.length > 0) return noRoom;
    if (!after) edits.push(insertAt((fault.removal.position as ts.Expression).end, "--"));
    else if (test) {
      const removal = movedText(fault.removal.node, indentOf(after)) + semi;
      edits.push(...asIf(after, unwrap(test).getText(), [removal, ...lines]));
    } else if (isGuarded) edits.push(...guarded(after, flag as string, lines));
    else edits.push(...surround(after, { after: lines }));
  }
  if (!first) return edits;
  const ends = iterationEnds(walk, first.removal.node);
  if (!ends || deferred.some(({ fault }) => fault.excess !== first.excess))
    return {
      whyNoFix: "The index is still used after the removal, and the iteration has no one place to step back.",
    };
  const step = ifLines(flag as string, indexStep(first), walk.node, 1);
  const declaration = [declare("let", flag as string, "false", walk.node)];
  const last = statementsOf(walk.body as ts.Statement).at(-1) as ts.Statement;
  const frame = ts.isBlock(walk.body)
    ? (prependToBody(walk.body, declaration) ?? [])
    : surround(last, { before: declaration, after: step });
  if (ts.isBlock(walk.body) && !ends.includes(last)) frame.push(...surround(last, { after: step }));
  const opening = frame.filter(({ end }) => end <= last.getStart());
  const closing = frame.filter(({ end }) => end > last.getStart());
  return [...opening, ...edits, ...ends.flatMap((jump) => surround(jump, { before: step })), ...closing];
}

/** Whether the code does not yet lower a cached length for this removal. */
export const leavesLimitBehind = ({ bodyPath, kind }: Fault): boolean =>
  bodyPath.boundChange === 0 && kind !== "twice";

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
  const span = { start: statement.getStart(), end: codeEnd(statement) };
  const removal = editedText(statement, reindent(statement, indentOf(statement), indent + unit), span);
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
