// What is known to be true or false whenever control arrives at a node.
import { ts } from "ts-morph";
import { memo } from "../project/memo.js";
import {
  contains,
  dottedName,
  firstFrom,
  isBinary,
  isFunction,
  isNot,
  siblingsOf,
  unwrap,
} from "../project/syntax.js";

export interface Guard {
  /** Never a `!`, nor an `&&` or `||` that could be split. */
  test: ts.Expression;
  holds: boolean;
}

const Kind = ts.SyntaxKind;
/** Of one block, the nearest count. Generated code may have thousands. */
const MOST_EARLY_EXITS = 40;

/** What follows from a test coming out as `holds`. */
export function consequences(expression: ts.Expression, holds: boolean): Guard[] {
  const test = unwrap(expression);
  if (isNot(test)) return consequences(test.operand, !holds);
  if (isBinary(test, holds ? Kind.AmpersandAmpersandToken : Kind.BarBarToken)) {
    return [...consequences(test.left, holds), ...consequences(test.right, holds)];
  }
  return [{ test, holds }];
}

/** Whether control never runs off the end of a statement. */
export function alwaysLeaves(statement: ts.Statement | undefined): boolean {
  if (!statement) return false;
  if (ts.isBlock(statement)) return statement.statements.some(alwaysLeaves);
  if (ts.isIfStatement(statement))
    return alwaysLeaves(statement.thenStatement) && alwaysLeaves(statement.elseStatement);
  if (ts.isExpressionStatement(statement)) {
    return (
      ts.isCallExpression(statement.expression) &&
      dottedName(statement.expression.expression) === "process.exit"
    );
  }
  return (
    ts.isReturnStatement(statement) ||
    ts.isThrowStatement(statement) ||
    ts.isBreakOrContinueStatement(statement)
  );
}

const assertion = /(?:^|\.)(?:assert|invariant|assert\.ok|assertTrue)$/i;

/** What holds for the statements after this one: it is an early exit or an assertion. */
function guardsAfter(statement: ts.Statement): Guard[] {
  if (ts.isIfStatement(statement)) {
    const { expression, thenStatement, elseStatement } = statement;
    if (alwaysLeaves(thenStatement))
      return [...consequences(expression, false), ...(elseStatement ? guardsAfter(elseStatement) : [])];
    return alwaysLeaves(elseStatement) ? consequences(expression, true) : [];
  }
  const call = ts.isExpressionStatement(statement) ? statement.expression : undefined;
  if (!call || !ts.isCallExpression(call) || !call.arguments[0]) return [];
  return assertion.test(dottedName(call.expression) ?? "") ? consequences(call.arguments[0], true) : [];
}

const guardingStatements = memo((list: ts.NodeArray<ts.Statement>): ts.Statement[] =>
  list.filter((statement) => guardsAfter(statement).length > 0),
);

function guardsFromParent(node: ts.Node): Guard[] {
  const { parent } = node;
  if (ts.isIfStatement(parent) && node !== parent.expression)
    return consequences(parent.expression, node === parent.thenStatement);
  if (ts.isConditionalExpression(parent) && node !== parent.condition)
    return consequences(parent.condition, node === parent.whenTrue);
  if (isBinary(parent, Kind.AmpersandAmpersandToken, Kind.BarBarToken) && node === parent.right) {
    return consequences(parent.left, parent.operatorToken.kind === Kind.AmpersandAmpersandToken);
  }
  if (ts.isWhileStatement(parent) && node === parent.statement) return consequences(parent.expression, true);
  if (ts.isForStatement(parent) && node === parent.statement && parent.condition)
    return consequences(parent.condition, true);
  const siblings = siblingsOf(node);
  if (!siblings) return [];
  const guarding = guardingStatements(siblings);
  const end = firstFrom(guarding, node.pos);
  return guarding
    .slice(Math.max(0, end - MOST_EARLY_EXITS), end)
    .reverse()
    .flatMap(guardsAfter);
}

/**
 * The tests that were passed on the way to a node, nearest first, inside `limit` (by default its function).
 * Whether a test is still true on arrival is for the caller to judge.
 */
export function guardsAt(node: ts.Node, limit?: ts.Node): Guard[] {
  const guards: Guard[] = [];
  for (let current = node; current !== limit && !ts.isSourceFile(current); current = current.parent) {
    if (!limit && isFunction(current)) break;
    guards.push(...guardsFromParent(current));
  }
  return guards;
}

/** Whether two nodes lie in opposite branches of one `if` or `?:`. */
export function areExclusive(a: ts.Node, b: ts.Node): boolean {
  const fork = ts.findAncestor(a, (outer) => contains(outer, b));
  if (!fork || !(ts.isIfStatement(fork) || ts.isConditionalExpression(fork))) return false;
  const test = ts.isIfStatement(fork) ? fork.expression : fork.condition;
  return !contains(test, a) && !contains(test, b);
}
