// Decides where the index steps back after one removal, so that the rest of the iteration keeps its meaning.
import { ts } from "ts-morph";
import { changesNothing, effectsOf, isPure } from "../../analysis/calls/effects.js";
import { type Erasure, repeatsOn, swapBeside } from "../../analysis/collections/erasures.js";
import { mutationsIn, shrinks } from "../../analysis/collections/mutations.js";
import { isIn } from "../../analysis/collections/presence.js";
import { isCurrentElement, type Walk } from "../../analysis/collections/walks.js";
import { mayJumpOut } from "../../analysis/flow/jumps.js";
import { isBinary, isUpdate } from "../../analysis/project/operators.js";
import { isRepeater } from "../../analysis/project/routines.js";
import { type Binding, bindingOf } from "../../analysis/project/scope.js";
import { isWrittenIn, variablesIn } from "../../analysis/project/shapes.js";
import { excerpt, wrapped } from "../../analysis/project/syntax.js";
import {
  ancestors,
  asStatement,
  contains,
  findAll,
  isLoop,
  siblingsOf,
} from "../../analysis/project/tree.js";
import { hasComments } from "../../rewrite/comments.js";
import { indexReadsAfter, statementSureToRun } from "../../rewrite/step-back.js";
import type { Unmet } from "../requirements/choose.js";
import type { NoFix } from "../rule.js";
import type { Fault } from "./match.js";
import { awaitsEquality, repeatedOn } from "./repeats.js";

export interface Placement {
  fault: Fault;
  /** The statement after which the step goes; none if it goes into the call, as `splice(i--, 1)`. */
  after?: ts.Statement;
  /** That statement is `test && xs.splice(…)`, and becomes an `if` with this test. */
  test?: ts.Expression;
  jump?: "break" | "continue";
  /** The index is still needed, so a flag is raised here and the step is taken when the iteration ends. */
  isDeferred?: boolean;
  /** The element may have gone earlier in the iteration, so the removal waits on that flag. */
  isGuarded?: boolean;
  /** The inner loop that is now left has effects, which no longer happen for its later iterations. */
  cutsShort?: ts.Node;
}

export function place(fault: Fault, erasure: Erasure): Placement | NoFix {
  const { walk, bodyPaths } = erasure;
  const { removal, excess } = fault;
  // A step before a later `xs.splice(i--, 1)` would aim that at another element, and one after it would be the second.
  if (excess !== 0 && [...(bodyPaths.laterUses.get(removal.node) ?? [])].some(stepsInCall))
    return { whyNoFix: "A later call in the iteration uses the index and steps it too." };
  const swap = swapBeside(removal, walk);
  const statement = statementSureToRun(removal.node);
  const uses = indexReadsAfter(removal.node, walk, bodyPaths);
  const isRepeated =
    bodyPaths.continuing.some((bodyPath) => repeatedOn(bodyPath, erasure) === removal) ||
    fault.kind === "twice";
  const isFollowed = bodyPaths.continuing.some(
    (bodyPath) => bodyPath.events[0]?.node === removal.node && repeatsOn(bodyPath, erasure).length > 0,
  );
  const isInTry = ancestors(removal.node, walk.body).some(ts.isTryStatement);
  // The step must not come before the `xs[i] = …` that swaps the last element in.
  const isSwapDone = !swap || !statement || swap.pos < statement.end;
  const own = statement && isSwapDone && contains(walk.body, statement) ? statement : undefined;
  // What the statement does with the result may throw before a step that follows it.
  if (!own || (isInTry && !asStatement(removal.node)))
    return isRepeated || isFollowed || uses.length > 0 ? noRoom : placeInExpression(fault, walk);
  if (isRepeated) return placeInInnerLoop(fault, own, erasure);
  if (excess === 0) return { fault, after: own };
  const siblings = siblingsOf(own) ?? [own];
  const rest = siblings.slice(siblings.indexOf(own));
  const lastUser = rest.findLast((sibling) => uses.some((use) => contains(sibling, use))) ?? own;
  const runsStraight = (run: readonly ts.Statement[]): boolean =>
    !isInTry && !run.some(mayJumpOut) && !run.slice(1).some((part) => removesAgain(part, erasure));
  const isStraight = lastUser === own || runsStraight(rest.slice(0, rest.indexOf(lastUser) + 1));
  if (isStraight && uses.every((use) => isIn(rest, use)) && !isFollowed) return { fault, after: lastUser };
  const last = rest.at(-1) as ts.Statement;
  if (runsStraight(rest) && mayEndIteration(last, erasure)) return { fault, after: last, jump: "continue" };
  return { fault, after: own, isDeferred: true };
}

const stepsInCall = ({ parent }: ts.Node): boolean => isUpdate(parent) && ts.isCallExpression(parent.parent);

export const noRoom: NoFix = {
  whyNoFix: "The removal is part of a larger expression, with no room to step the index back.",
};

function placeInExpression(fault: Fault, walk: Walk): Placement | NoFix {
  const { node, position } = fault.removal;
  const { parent } = wrapped(node);
  const isShort = isBinary(parent, "&&") && parent.right === wrapped(node);
  const after = isShort ? asStatement(parent) : undefined;
  const asIf = isShort && after && !hasComments(after) && { fault, after, test: parent.left };
  const isAtIndex = !!position && ts.isIdentifier(position) && bindingOf(position) === walk.index;
  const fitsInCall = isAtIndex && fault.excess === 1;
  if (asIf && (!fitsInCall || walk.bound !== "live")) return asIf;
  return fitsInCall ? { fault } : noRoom;
}

/** After a hit the inner loop must not remove again: that would take another element. */
function placeInInnerLoop(fault: Fault, own: ts.Statement, erasure: Erasure): Placement | NoFix {
  const { walk, bodyPaths } = erasure;
  const { removal } = fault;
  const between = ancestors(removal.node, walk.body);
  const [inner, ...further] = between.filter((outer) => isRepeater(outer) || ts.isSwitchStatement(outer));
  const last = siblingsOf(own)?.at(-1) ?? own;
  const branch = ts.isBlock(own.parent) ? own.parent : own;
  const canBreak =
    !!inner &&
    isLoop(inner) &&
    further.every(ts.isSwitchStatement) &&
    ts.isIfStatement(branch.parent) &&
    !mayJumpOut(last) &&
    !between.some(ts.isTryStatement);
  const onlyRemoves = (siblingsOf(own)?.length ?? 1) === 1;
  const isEquality = awaitsEquality(removal, erasure);
  const isHarmless =
    canBreak && changesNothing(effectsOf(inner.statement, [branch])) && (isEquality || onlyRemoves);
  const canGuard =
    fault.excess !== 0 &&
    ts.isExpressionStatement(own) &&
    (onlyRemoves || isEquality || removal.at === "value");
  if (canGuard && !isHarmless) return { fault, after: own, isDeferred: true, isGuarded: true };
  if (!canBreak)
    return {
      whyNoFix:
        "An inner loop can reach the removal twice in one iteration. Leave that loop after the first hit.",
    };
  const uses = indexReadsAfter(removal.node, walk, bodyPaths);
  const isDeferred = fault.excess !== 0 && uses.some((use) => !contains(inner, use));
  return { fault, after: last, jump: "break", isDeferred, cutsShort: isHarmless ? undefined : inner };
}

const removesAgain = (statement: ts.Node, { mutations }: Erasure): boolean =>
  mutations.some((mutation) => shrinks(mutation) && contains(statement, mutation.node));

/**
 * Whether a `continue` after this statement loses nothing: all that is left of the iteration is more tests that
 * would remove the element, or work on `xs[i]`, which is by now the next element and gets an iteration of its own.
 */
function mayEndIteration(last: ts.Statement, erasure: Erasure): boolean {
  const { walk, unchangedPaths } = erasure;
  const { body, index } = walk;
  const around = [last, ...ancestors(last, body)];
  const stepsInBody = unchangedPaths.some(({ moves }) => moves.some((move) => contains(body, move)));
  if (stepsInBody || !around.slice(1).every((outer) => ts.isBlock(outer) || ts.isIfStatement(outer)))
    return false;
  const later = around.flatMap((part) => siblingsOf(part)?.filter(({ pos }) => pos >= part.end) ?? []);
  const onlyRemoves = (next: ts.Statement): boolean =>
    ts.isIfStatement(next) &&
    !next.elseStatement &&
    isPure(next.expression) &&
    removesAgain(next, erasure) &&
    mutationsIn(next.expression).length === 0;
  const isOfThisIteration = (binding: Binding): boolean =>
    binding !== index && isWrittenIn(binding, { pos: walk.node.pos, end: last.end });
  const isOnSlot = (next: ts.Statement): boolean => {
    const names = variablesIn(next);
    const others = later.filter((other) => other !== next);
    const readsSlot = findAll(next, ts.isElementAccessExpression).some((one) => isCurrentElement(one, walk));
    const isDerived = names.some(({ declaration }) => isIn(others, declaration));
    return (readsSlot || isDerived) && !names.some(isOfThisIteration);
  };
  return later.length > 0 && later.every((next) => onlyRemoves(next) || isOnSlot(next));
}

/** Each iteration must remove one element at most, unless a test or a `break` that changes nothing else sees to that. */
export function placementUnmet(placements: (Placement | NoFix)[], erasure: Erasure): Unmet | undefined {
  if (placements.some((placement) => "cutsShort" in placement && placement.cutsShort))
    return "The inner loop is left after the first hit, and the rest of its work with it.";
  const [again] = erasure.bodyPaths.continuing.flatMap((bodyPath) =>
    repeatsOn(bodyPath, erasure).filter((removal) => removal !== repeatedOn(bodyPath, erasure)),
  );
  return again && `${excerpt(again.node)} may be meant for the element that has moved in.`;
}
