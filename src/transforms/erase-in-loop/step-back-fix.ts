// Decides where the index steps back after each removal, so that the rest of the turn keeps its meaning.
import { ts } from "ts-morph";
import { accessBy } from "../../analysis/counters.js";
import { effectsOf, isPure } from "../../analysis/effects.js";
import { countRemoved, type Erasure, swapBeside } from "../../analysis/erasures.js";
import { mutationsIn, shrinks } from "../../analysis/mutations.js";
import { bindingOf } from "../../analysis/scope.js";
import {
  ancestors,
  contains,
  enclosingRoutine,
  enclosingStatement,
  findAll,
  isBinary,
  isFunction,
  isLoop,
  methodCall,
  outsideFunctions,
  propertyRead,
  siblingsOf,
  statementsOf,
  wrapped,
  writerOf,
} from "../../analysis/syntax.js";
import { jumpTarget } from "../../analysis/trace.js";
import type { Walk } from "../../analysis/walks.js";
import { type Edit, insertAt } from "../../rewrite/edit.js";
import { layoutAt } from "../../rewrite/layout.js";
import { variableKeyword } from "../../rewrite/loop-head.js";
import { freshName } from "../../rewrite/names.js";
import { prependToBody } from "../../rewrite/snapshot.js";
import { surround } from "../../rewrite/statements.js";
import { decrement, type IndexLoop } from "../../rewrite/step-back.js";
import type { NoFix } from "../rule.js";
import { awaitsEquality, type Fault, repeatedOn } from "./match.js";

export interface Steps {
  edits: Edit[];
  /** Whether any of them takes a guess at what was meant. */
  isGuess: boolean;
}

/** Where one removal's correction goes. */
interface Placement {
  fault: Fault;
  /** The statement after which it goes; none if it goes into the call, as `splice(i--, 1)`. */
  after?: ts.Statement;
  jump?: "break" | "continue";
  /** The index is still needed, so a flag is raised here and the step is taken when the turn ends. */
  isDeferred?: boolean;
  isGuess?: boolean;
}

const Kind = ts.SyntaxKind;

export function stepsBack(faults: Fault[], erasure: Erasure, loop: IndexLoop): Steps | NoFix {
  const { walk } = erasure;
  const placements: Placement[] = [];
  for (const fault of faults) {
    const placement = place(fault, erasure);
    if ("whyNoFix" in placement) return placement;
    placements.push(placement);
  }
  const { semi } = layoutAt(walk.node);
  const deferred = placements.filter(({ isDeferred }) => isDeferred);
  const [firstDeferred] = deferred;
  const flag = firstDeferred && freshName(["removed", "wasRemoved"], walk.body);
  const stepOf = ({ excess, removal }: Fault): string[] => {
    const amount = Number.isNaN(excess) ? (methodCall(removal.node)?.args[1]?.getText() ?? "") : excess;
    return amount === 0 ? [] : [decrement(loop.index, amount, walk) + semi];
  };
  const edits: Edit[] = [];
  for (const { fault, after, jump, isDeferred } of placements) {
    const { removal, turn, kind } = fault;
    const lost = countRemoved(removal) - removal.inserts;
    const lostText = Number.isNaN(lost) ? (methodCall(removal.node)?.args[1]?.getText() ?? "") : lost;
    const shrinksLimit = loop.limit && turn.boundChange === 0 && kind !== "twice";
    const limitStep = shrinksLimit ? [decrement(loop.limit as string, lostText, walk) + semi] : [];
    if (!after) {
      if (limitStep.length > 0)
        return {
          whyNoFix: "The removal is part of a larger expression, with no room to correct the cached length.",
        };
      edits.push(insertAt((removal.position as ts.Expression).end, "--"));
      continue;
    }
    const isFlagged = isDeferred || (!!flag && !jump && fault.excess === firstDeferred.fault.excess);
    const step = isFlagged ? [`${flag} = true${semi}`] : stepOf(fault);
    edits.push(...surround(after, { after: [...step, ...limitStep, ...(jump ? [jump + semi] : [])] }));
  }
  if (firstDeferred) {
    const ends = turnEnds(walk, firstDeferred.fault.removal.node);
    if (
      !ends ||
      deferred.some(({ fault }) => fault.excess !== firstDeferred.fault.excess) ||
      placements.some(({ jump }) => jump === "continue")
    )
      return {
        whyNoFix: "The index is still used after the removal, and the turn has no one place to step back.",
      };
    const step = [`if (${flag}) ${stepOf(firstDeferred.fault).join("")}`];
    const start = prependToBody(walk, [`${variableKeyword(walk.node)} ${flag} = false${semi}`]) ?? [];
    const isBlock = ts.isBlock(walk.body);
    const last = statementsOf(walk.body as ts.Statement).at(-1) as ts.Statement;
    const closing = ends.includes(last) || !isBlock ? [] : surround(last, { after: step });
    const framing = isBlock
      ? start
      : surround(last, { before: [`${variableKeyword(walk.node)} ${flag} = false${semi}`], after: step });
    edits.push(...framing, ...ends.flatMap((jump) => surround(jump, { before: step })), ...closing);
  }
  return { edits, isGuess: placements.some(({ isGuess }) => isGuess) };
}

/** The `continue`s that may follow a removal; undefined if a `finally` could run after one. */
function turnEnds(walk: Walk, removal: ts.Node): ts.Statement[] | undefined {
  const isEnd = (node: ts.Node): node is ts.Statement =>
    walk.routine
      ? ts.isReturnStatement(node)
      : ts.isContinueStatement(node) && jumpTarget(node) === walk.node;
  const from = ancestors(removal, walk.body).findLast(isLoop) ?? removal;
  const ends = findAll(walk.body, isEnd, outsideFunctions).filter((jump) => jump.pos >= from.pos);
  const hasFinally = (jump: ts.Node): boolean =>
    ancestors(jump, walk.body).some((outer) => ts.isTryStatement(outer) && outer.finallyBlock);
  return ends.some(hasFinally) ? undefined : ends;
}

function place(fault: Fault, erasure: Erasure): Placement | NoFix {
  const { walk, turns } = erasure;
  const { removal, excess } = fault;
  const statement = enclosingStatement(
    swapBeside(removal, walk) && removal.node.pos < (swapBeside(removal, walk) as ts.Node).pos
      ? (swapBeside(removal, walk) as ts.Node)
      : removal.node,
  );
  const uses = [...(turns.laterUses.get(removal.node) ?? [])].filter(
    (use) => !writerOf(use) && contains(walk.body, use),
  );
  const isRepeated =
    turns.continuing.some((turn) => repeatedOn(turn, erasure) === removal) || fault.kind === "twice";
  const isInTry = ancestors(removal.node, walk.body).some(ts.isTryStatement);
  const own =
    statement && contains(walk.body, statement) && alwaysReaches(statement, removal.node)
      ? statement
      : undefined;
  if (!own || (isInTry && !ts.isExpressionStatement(wrapped(removal.node).parent))) {
    const isPlain =
      excess === 1 &&
      !isRepeated &&
      uses.length === 0 &&
      !!removal.position &&
      ts.isIdentifier(removal.position) &&
      bindingOf(removal.position) === walk.index;
    return isPlain
      ? { fault }
      : { whyNoFix: "The removal is part of a larger expression, with no room to step the index back." };
  }
  if (isRepeated) return placeInInnerLoop(fault, own, uses, erasure);
  if (excess === 0) return { fault, after: own };
  const siblings = siblingsOf(own) ?? [own];
  const rest = siblings.slice(siblings.indexOf(own));
  const lastUser = rest.findLast((sibling) => uses.some((use) => contains(sibling, use))) ?? own;
  const passed = rest.slice(0, rest.indexOf(lastUser) + 1);
  const isStraight =
    lastUser === own ||
    (!isInTry && !passed.some(hasJump) && !passed.slice(1).some((part) => removesAgain(part, erasure)));
  const outside = uses.filter((use) => !rest.some((sibling) => contains(sibling, use)));
  if (isStraight && outside.length === 0) return { fault, after: lastUser };
  const last = rest.at(-1) as ts.Statement;
  if (!isInTry && !rest.some(hasJump) && onlyRemovalsFollow(last, erasure))
    return { fault, after: last, jump: "continue" };
  // `xs[i].draw()` after the removal works on the next element, or on nothing.
  const isGuess = uses.some((use) => {
    const slot = accessBy(use);
    return !!slot && !!propertyRead(wrapped(slot).parent);
  });
  return { fault, after: own, isDeferred: true, isGuess };
}

/** After a hit the inner loop must stop: its next hit would remove another element. */
function placeInInnerLoop(
  fault: Fault,
  own: ts.Statement,
  uses: ts.Identifier[],
  erasure: Erasure,
): Placement | NoFix {
  const { walk } = erasure;
  const { removal } = fault;
  const between = ancestors(removal.node, walk.body);
  const [inner, ...further] = between.filter(
    (outer) => isLoop(outer) || isFunction(outer) || ts.isSwitchStatement(outer),
  );
  const isEquality = awaitsEquality(removal, erasure);
  const last = siblingsOf(own)?.at(-1) ?? own;
  const decision = ts.isBlock(own.parent) ? own.parent.parent : own.parent;
  const canBreak =
    inner &&
    isLoop(inner) &&
    further.every(ts.isSwitchStatement) &&
    ts.isIfStatement(decision) &&
    !hasJump(last) &&
    !between.some(ts.isTryStatement);
  if (!canBreak) {
    if (isEquality && fault.excess !== 0) return { fault, after: own, isDeferred: true };
    return {
      whyNoFix: "An inner loop can reach the removal twice in one turn. Leave that loop after the first hit.",
    };
  }
  const branch = ts.isBlock(own.parent) ? own.parent : own;
  const onlyTests = isPure(inner.statement) || isInert(inner.statement, branch);
  const onlyRemoves = (siblingsOf(own)?.length ?? 1) === 1;
  const isDeferred = fault.excess !== 0 && uses.some((use) => !contains(inner, use));
  return {
    fault,
    after: last,
    jump: "break",
    isDeferred,
    isGuess: !(onlyTests && (isEquality || onlyRemoves)),
  };
}

function isInert(code: ts.Node, except: ts.Node): boolean {
  const { opaque, stores, changes } = effectsOf(code, [except]);
  return opaque.length + stores.length + changes.length === 0;
}

/** Whether the statement runs the call whenever it runs at all, and then runs off its end. */
function alwaysReaches(statement: ts.Statement, call: ts.Node): boolean {
  if (!ts.isExpressionStatement(statement) && !ts.isVariableStatement(statement)) return false;
  return (
    enclosingRoutine(call) === enclosingRoutine(statement) &&
    !ancestors(call, statement).some(
      (outer) =>
        ts.isConditionalExpression(outer) ||
        (ts.isOptionalChain(outer) &&
          ts.isCallExpression(outer) &&
          outer.arguments.some((argument) => contains(argument, call))) ||
        (isBinary(
          outer,
          Kind.AmpersandAmpersandToken,
          Kind.BarBarToken,
          Kind.QuestionQuestionToken,
          Kind.BarBarEqualsToken,
          Kind.QuestionQuestionEqualsToken,
          Kind.AmpersandAmpersandEqualsToken,
        ) &&
          contains(outer.right, call)),
    )
  );
}

const hasJump = (statement: ts.Node): boolean =>
  findAll(
    statement,
    (node) => ts.isBreakOrContinueStatement(node) || ts.isReturnStatement(node) || ts.isThrowStatement(node),
    outsideFunctions,
  ).length > 0;

const removesAgain = (statement: ts.Node, { mutations }: Erasure): boolean =>
  mutations.some((mutation) => shrinks(mutation) && contains(statement, mutation.node));

/** Whether all that is left of the turn is more tests that would remove the element. */
function onlyRemovalsFollow(last: ts.Statement, erasure: Erasure): boolean {
  const { walk } = erasure;
  const isStepped = !walk.counter || (ts.isForStatement(walk.node) && !!walk.node.incrementor);
  const decision = ts.isBlock(last.parent) ? last.parent.parent : last.parent;
  if (!isStepped || decision.parent !== walk.body || !ts.isIfStatement(decision)) return false;
  const later = statementsOf(walk.body as ts.Statement).filter(({ pos }) => pos >= decision.end);
  return (
    later.length > 0 &&
    later.every(
      (next) =>
        ts.isIfStatement(next) &&
        !next.elseStatement &&
        isPure(next.expression) &&
        removesAgain(next, erasure) &&
        mutationsIn(next.expression).length === 0,
    )
  );
}
