// Reads operators, which are named as they are spelled.
import { ts } from "ts-morph";
import { numberIn, unwrap, wrapped } from "./syntax.js";
import { isEnumeration } from "./tree.js";

const Kind = ts.SyntaxKind;

const binaryKinds = {
  "=": Kind.EqualsToken,
  "+=": Kind.PlusEqualsToken,
  "-=": Kind.MinusEqualsToken,
  "&&=": Kind.AmpersandAmpersandEqualsToken,
  "||=": Kind.BarBarEqualsToken,
  "??=": Kind.QuestionQuestionEqualsToken,
  "&&": Kind.AmpersandAmpersandToken,
  "||": Kind.BarBarToken,
  "??": Kind.QuestionQuestionToken,
  "===": Kind.EqualsEqualsEqualsToken,
  "==": Kind.EqualsEqualsToken,
  "!==": Kind.ExclamationEqualsEqualsToken,
  "!=": Kind.ExclamationEqualsToken,
  "<": Kind.LessThanToken,
  "<=": Kind.LessThanEqualsToken,
  ">": Kind.GreaterThanToken,
  ">=": Kind.GreaterThanEqualsToken,
  "+": Kind.PlusToken,
  "-": Kind.MinusToken,
  "*": Kind.AsteriskToken,
  ">>>": Kind.GreaterThanGreaterThanGreaterThanToken,
  ",": Kind.CommaToken,
  in: Kind.InKeyword,
} as const;

export type Operator = keyof typeof binaryKinds;

const spellings: Operator[] = [];
for (const [spelling, kind] of Object.entries(binaryKinds)) spellings[kind] = spelling as Operator;

export function isBinary<K extends Operator>(
  node: ts.Node,
  ...operators: K[]
): node is ts.BinaryExpression & { operatorToken: { kind: (typeof binaryKinds)[K] } } {
  return ts.isBinaryExpression(node) && operators.includes(spellings[node.operatorToken.kind] as K);
}

/** The spelling of a binary expression's operator; empty for any other node. */
export const operatorOf = (node: ts.Node): string =>
  (ts.isBinaryExpression(node) && ts.tokenToString(node.operatorToken.kind)) || "";

export const isEquality = (
  node: ts.Node,
): node is ts.BinaryExpression & { operatorToken: { kind: ts.EqualityOperator } } =>
  isBinary(node, "===", "==", "!==", "!=");

/** The two sides, each way round, of a test that shows them to be equal when it comes out as `holds`. */
export function equalSides(test: ts.Node, holds = true): [ts.Expression, ts.Expression][] {
  if (!isEquality(test) || holds === isBinary(test, "!==", "!=")) return [];
  const { left, right } = test;
  return [
    [left, right],
    [right, left],
  ];
}

/** The operands of a chain such as `a && b && c`; a lone expression is a chain of one. */
export function operandsOf(expression: ts.Expression, operator: Operator): ts.Expression[] {
  const node = unwrap(expression);
  return isBinary(node, operator)
    ? [node.left, node.right].flatMap((side) => operandsOf(side, operator))
    : [node];
}

/** Splits `base + 2` or `base - 1` into the base and the number; anything else has offset 0. */
export function withOffset(expression: ts.Expression): { base: ts.Expression; offset: number } {
  const node = unwrap(expression);
  const sign = isBinary(node, "+") ? 1 : isBinary(node, "-") ? -1 : 0;
  const amount = sign === 0 ? undefined : numberIn((node as ts.BinaryExpression).right);
  if (amount === undefined) return { base: node, offset: 0 };
  const inner = withOffset((node as ts.BinaryExpression).left);
  return { base: inner.base, offset: inner.offset + sign * amount };
}

export const isNot = (
  node: ts.Node,
): node is ts.PrefixUnaryExpression & { operator: ts.SyntaxKind.ExclamationToken } =>
  ts.isPrefixUnaryExpression(node) && node.operator === Kind.ExclamationToken;

/** `=` or any compound assignment. */
export const isAssignment = (node: ts.Node): node is ts.AssignmentExpression<ts.AssignmentOperatorToken> =>
  ts.isBinaryExpression(node) &&
  node.operatorToken.kind >= Kind.FirstAssignment &&
  node.operatorToken.kind <= Kind.LastAssignment;

/** `++` or `--`, before or after. */
export function isUpdate(node: ts.Node): node is (ts.PrefixUnaryExpression | ts.PostfixUnaryExpression) & {
  operator: ts.PostfixUnaryOperator;
} {
  if (!ts.isPrefixUnaryExpression(node) && !ts.isPostfixUnaryExpression(node)) return false;
  return node.operator === Kind.PlusPlusToken || node.operator === Kind.MinusMinusToken;
}

/** The assignment, update, `delete` or loop head that stores to this variable or property, if one does. */
export function writerOf(target: ts.Node): ts.Node | undefined {
  const node = wrapped(target);
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node ? parent : undefined;
  if (isUpdate(parent) || ts.isDeleteExpression(parent)) return parent;
  if (isEnumeration(parent)) return parent.initializer === node ? parent : undefined;
  // The rest are the parts of a destructuring target.
  if (ts.isArrayLiteralExpression(parent)) return writerOf(parent);
  if (ts.isSpreadElement(parent))
    return ts.isArrayLiteralExpression(parent.parent) ? writerOf(parent.parent) : undefined;
  if (ts.isSpreadAssignment(parent)) return writerOf(parent.parent);
  if (ts.isShorthandPropertyAssignment(parent) && parent.name === node) return writerOf(parent.parent);
  if (ts.isPropertyAssignment(parent) && parent.initializer === node) return writerOf(parent.parent);
  return undefined;
}
