// Reuses the text of expressions in new places.
import { ts } from "ts-morph";
import { isBinary, isNot, operatorOf } from "../analysis/project/operators.js";
import { callsMethod } from "../analysis/project/shapes.js";
import { numberIn, propertyRead, unwrap } from "../analysis/project/syntax.js";
import { typeOf } from "../analysis/values/types/infer.js";
import { isAlways } from "../analysis/values/types/type.js";
import { applyEdits, type Edit, insertAt, replace, spanOf } from "./edit.js";
import { indentOf, reindent } from "./layout.js";

/** A node's text with those of the edits applied that lie inside it. */
export function editedText(node: ts.Node, edits: readonly Edit[], { start, end } = spanOf(node)): string {
  const inside = edits.filter((edit) => start <= edit.start && edit.end <= end);
  const shifted = inside.map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start }));
  return applyEdits(node.getSourceFile().text.slice(start, end), shifted);
}

/** The text of an expression as it must be written before `.name`. */
export function asReceiver(expression: ts.Expression): string {
  const isTight =
    ts.isLeftHandSideExpression(expression) &&
    !ts.isNumericLiteral(expression) &&
    !(ts.isNewExpression(expression) && !expression.arguments);
  return isTight ? expression.getText() : `(${expression.getText()})`;
}

/** The text of an expression as it must be written beside a binary operator. */
export const asOperand = (expression: ts.Expression, text = expression.getText()): string =>
  isLoose(expression) ? `(${text})` : text;

const isLoose = (node: ts.Node): boolean =>
  ts.isBinaryExpression(node) ||
  ts.isConditionalExpression(node) ||
  ts.isArrowFunction(node) ||
  ts.isYieldExpression(node) ||
  ts.isAsExpression(node) ||
  ts.isSatisfiesExpression(node);

const oppositeEquality: Record<string, string> = { "===": "!==", "!==": "===", "==": "!=", "!=": "==" };
const oppositeOrder: Record<string, string> = { "<": ">=", "<=": ">", ">": "<=", ">=": "<" };

/** A `length` must be an array's or a string's: on other values it is undefined, and every comparison is false. */
function isNeverNaN(operand: ts.Expression): boolean {
  const node = unwrap(operand);
  const read = propertyRead(node);
  if (read?.name === "length")
    return !ts.isOptionalChain(node) && isAlways(typeOf(read.object), "Array", "string");
  return numberIn(node) !== undefined || callsMethod(node, "indexOf", "lastIndexOf", "findIndex");
}

/** Edits that give a test the opposite truthiness. `!(x > 5)` stays so, since `x <= 5` differs for NaN. */
export function negation(test: ts.Expression): Edit[] {
  return plainNegation(test) ?? deMorgan(test) ?? [insertAt(test.getStart(), "!("), insertAt(test.end, ")")];
}

function plainNegation(test: ts.Expression): Edit[] | undefined {
  const start = test.getStart();
  if (isNot(test)) {
    const { operand } = test;
    const isBare =
      ts.isParenthesizedExpression(operand) &&
      !ts.isBinaryExpression(test.parent) &&
      !isBinary(operand.expression, ",");
    const dropped = isBare ? [start, operand.getStart(), operand.end - 1] : [start];
    return dropped.map((at) => ({ start: at, end: at + 1, text: "" }));
  }
  if (ts.isParenthesizedExpression(test) && ts.isBinaryExpression(test.expression)) {
    return plainNegation(test.expression) ?? [insertAt(start, "!")];
  }
  if (!ts.isBinaryExpression(test)) return isLoose(test) ? undefined : [insertAt(start, "!")];
  const { left, operatorToken, right } = test;
  const opposite =
    oppositeEquality[operatorOf(test)] ??
    (isNeverNaN(left) && isNeverNaN(right) ? oppositeOrder[operatorOf(test)] : undefined);
  return opposite ? [replace(operatorToken, opposite)] : undefined;
}

function deMorgan(test: ts.Expression): Edit[] | undefined {
  if (!isBinary(test, "&&", "||")) return undefined;
  const { left, operatorToken, right } = test;
  const leftEdits = operatorOf(left) === operatorOf(test) ? deMorgan(left) : plainNegation(left);
  const rightEdits = plainNegation(right);
  const opposite = operatorOf(test) === "||" ? "&&" : "||";
  return leftEdits && rightEdits && [...leftEdits, replace(operatorToken, opposite), ...rightEdits];
}

/** The negated text of a test, with further edits inside it. */
export const negated = (test: ts.Expression, edits: readonly Edit[] = []): string =>
  editedText(test, [...negation(test), ...edits]);

/** A node's text for a line with another indentation than its own. */
export const movedText = (node: ts.Node, indent: string): string =>
  editedText(node, reindent(node, indentOf(node), indent));
