import { ts } from "ts-morph";
import { sameExpression } from "../project/expression-key.js";
import { isAssignment, isBinary, isUpdate, operatorOf, withOffset } from "../project/operators.js";
import { type Binding, bindingOf } from "../project/scope.js";
import { dottedName, numberIn, unwrap } from "../project/syntax.js";

// Reads the arithmetic on counters.

const Kind = ts.SyntaxKind;

/** The variable or property that `i++`, `i -= 2` or `i = …` writes, and by how much it changes (NaN if unknown). */
export function changeBy(node: ts.Node): { target: ts.Expression; amount: number } | undefined {
  if (isUpdate(node)) return { target: node.operand, amount: node.operator === Kind.PlusPlusToken ? 1 : -1 };
  if (!isAssignment(node)) return undefined;
  const { left: target, right } = node;
  const sign = { "+=": 1, "-=": -1 }[operatorOf(node)];
  if (sign) return { target, amount: sign * (numberIn(right) ?? NaN) };
  const { base, offset } = withOffset(right);
  const isRelative = isBinary(node, "=") && base.kind === target.kind;
  return { target, amount: isRelative && sameExpression(base, target) ? offset : NaN };
}

/** `key` for `+key`, `Number(key)` and `parseInt(key, 10)`. */
export function asNumber(expression: ts.Expression): ts.Expression {
  const node = unwrap(expression);
  if (ts.isPrefixUnaryExpression(node) && node.operator === Kind.PlusToken) return unwrap(node.operand);
  const isConversion =
    ts.isCallExpression(node) && /^(?:Number|(?:Number\.)?parseInt)$/.test(dottedName(node.expression) ?? "");
  return isConversion && node.arguments[0] ? unwrap(node.arguments[0]) : node;
}

/** The variable that a declaration, an assignment or an update writes. */
export const variableSetBy = (node: ts.Node): Binding | undefined =>
  bindingOf(ts.isVariableDeclaration(node) ? node.name : changeBy(node)?.target);
