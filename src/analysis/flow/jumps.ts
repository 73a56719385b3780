// Where control goes from a `break`, `continue`, `return` or `throw`, and at the end of an iteration.
import { ts } from "ts-morph";
import { outsideFunctions } from "../project/routines.js";
import { contains, findAll, isLoop } from "../project/tree.js";

export type JumpStatement = ts.ReturnStatement | ts.ThrowStatement | ts.BreakOrContinueStatement;

export const isJump = (node: ts.Node): node is JumpStatement =>
  ts.isReturnStatement(node) || ts.isThrowStatement(node) || ts.isBreakOrContinueStatement(node);

/** The loop, `switch` or labelled statement that a `break` or `continue` refers to. */
export function jumpTarget(jump: ts.BreakOrContinueStatement): ts.Node | undefined {
  const { label } = jump;
  let target = ts.findAncestor(jump, (node) =>
    label
      ? ts.isLabeledStatement(node) && node.label.text === label.text
      : isLoop(node) || (ts.isSwitchStatement(node) && ts.isBreakStatement(jump)),
  );
  if (ts.isContinueStatement(jump)) while (target && ts.isLabeledStatement(target)) target = target.statement;
  return target;
}

/** Whether control may leave a statement other than at its end. */
export function mayJumpOut(statement: ts.Node): boolean {
  const leaves = (node: ts.Node): boolean =>
    ts.isBreakOrContinueStatement(node)
      ? !contains(statement, jumpTarget(node) ?? node.getSourceFile())
      : ts.isReturnStatement(node) || ts.isThrowStatement(node);
  return findAll(statement, leaves, outsideFunctions).length > 0;
}

/** The test that decides whether a loop takes another iteration. */
export function conditionOf(loop: ts.Node): ts.Expression | undefined {
  if (ts.isForStatement(loop)) return loop.condition;
  return ts.isWhileStatement(loop) || ts.isDoStatement(loop) ? loop.expression : undefined;
}
