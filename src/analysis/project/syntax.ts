// Reads the shapes of expressions: wrappers, properties, calls and constants.
import { ts } from "ts-morph";

type Wrapper =
  | ts.ParenthesizedExpression
  | ts.NonNullExpression
  | ts.AsExpression
  | ts.SatisfiesExpression
  | ts.TypeAssertion;

const Kind = ts.SyntaxKind;

/** Parentheses and type assertions, which do nothing at run time. */
export function isWrapper(node: ts.Node): node is Wrapper {
  const { kind } = node;
  return (
    kind === Kind.ParenthesizedExpression ||
    kind === Kind.NonNullExpression ||
    kind === Kind.AsExpression ||
    kind === Kind.SatisfiesExpression ||
    kind === Kind.TypeAssertionExpression
  );
}

export function unwrap(expression: ts.Expression): ts.Expression {
  while (isWrapper(expression)) expression = expression.expression;
  return expression;
}

/** The node together with the wrappers around it. */
export function wrapped(node: ts.Node): ts.Node {
  while (isWrapper(node.parent) && node.parent.expression === node) node = node.parent;
  return node;
}

export const isThis = (node: ts.Node): boolean => node.kind === Kind.ThisKeyword;

export interface PropertyRead {
  object: ts.Expression;
  name: string;
}

/** `a.b` or `a["b"]`. */
export function propertyRead(node: ts.Node): PropertyRead | undefined {
  if (ts.isPropertyAccessExpression(node)) return { object: node.expression, name: node.name.text };
  if (ts.isElementAccessExpression(node) && ts.isStringLiteralLike(node.argumentExpression)) {
    return { object: node.expression, name: node.argumentExpression.text };
  }
  return undefined;
}

export interface MethodCall {
  node: ts.CallExpression;
  /** As written, wrappers included. */
  receiver: ts.Expression;
  name: string;
  args: readonly ts.Expression[];
  /** Written as `Array.prototype.name.call(receiver, …)` or `[].name.call(receiver, …)`. */
  borrowed: boolean;
}

export function methodCall(node: ts.Node): MethodCall | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const callee = propertyRead(unwrap(node.expression));
  if (!callee) return undefined;
  const lent = callee.name === "call" ? propertyRead(unwrap(callee.object)) : undefined;
  const first = node.arguments[0];
  if (lent && first && isArrayPrototype(unwrap(lent.object))) {
    return { node, receiver: first, name: lent.name, args: node.arguments.slice(1), borrowed: true };
  }
  return { node, receiver: callee.object, name: callee.name, args: node.arguments, borrowed: false };
}

const isArrayPrototype = (node: ts.Expression): boolean =>
  isEmptyArray(node) || dottedName(node) === "Array.prototype";

export const isEmptyArray = (node: ts.Node): boolean =>
  ts.isArrayLiteralExpression(node) && node.elements.length === 0;

/** `Object.keys` for that very text; undefined for anything but names joined by dots. */
export function dottedName(expression: ts.Expression): string | undefined {
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) return node.text;
  if (!ts.isPropertyAccessExpression(node)) return undefined;
  const object = dottedName(node.expression);
  return object && `${object}.${node.name.text}`;
}

export function numberIn(expression: ts.Expression | undefined): number | undefined {
  const node = expression && unwrap(expression);
  if (!node) return undefined;
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (!ts.isPrefixUnaryExpression(node) || node.operator !== Kind.MinusToken) return undefined;
  const magnitude = numberIn(node.operand);
  return magnitude === undefined ? undefined : 0 - magnitude;
}

export function isUndefined(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  return ts.isIdentifier(node)
    ? node.text === "undefined"
    : ts.isVoidExpression(node) && numberIn(node.expression) === 0;
}

/** Source on one line and cut short, for a message. */
export function excerpt(node: ts.Node): string {
  const text = node
    .getText()
    .replace(/\s*\n\s*(?=\??\.)/g, "")
    .replace(/\s+/g, " ");
  return `\`${text.length > 70 ? `${text.slice(0, 69)}…` : text}\``;
}

/** `save` for `save()`, `db.save()` and `new save()`. */
export function calledName({ expression }: ts.CallExpression | ts.NewExpression): string | undefined {
  const callee = unwrap(expression);
  return ts.isIdentifier(callee) ? callee.text : propertyRead(callee)?.name;
}

export function propertyOf(object: ts.Expression, key: string): ts.Expression | undefined {
  const property = ts.isObjectLiteralExpression(object)
    ? object.properties.find(({ name }) => name?.getText() === key)
    : undefined;
  if (property && ts.isShorthandPropertyAssignment(property)) return property.name;
  return property && ts.isPropertyAssignment(property) ? property.initializer : undefined;
}

/** The expression that a name ends: `a.b` for the `b` in it, and else the name itself. */
export const valueNamedBy = (name: ts.MemberName): ts.Expression =>
  ts.isPropertyAccessExpression(name.parent) && name.parent.name === name ? name.parent : name;

/** The property that a part of a pattern takes: `a` in `{ a }` and in `{ a: b }`. */
export const keyTakenBy = ({ propertyName, name }: ts.BindingElement): string =>
  (propertyName ?? name).getText();

/** The call of which a value is the receiver. */
export function callOn(value: ts.Node): MethodCall | undefined {
  const node = wrapped(value);
  const call = propertyRead(node.parent) && methodCall(wrapped(node.parent).parent);
  return call?.receiver === node ? call : undefined;
}

/** The `value[key]` of which a value is the holder. */
export function entryIn(value: ts.Node): ts.ElementAccessExpression | undefined {
  const node = wrapped(value);
  return ts.isElementAccessExpression(node.parent) && node.parent.expression === node
    ? node.parent
    : undefined;
}

export const textIn = (node: ts.Node | undefined): string | undefined =>
  node && ts.isStringLiteralLike(node) ? node.text : undefined;

export const isAccess = (node: ts.Node): node is ts.PropertyAccessExpression | ts.ElementAccessExpression =>
  ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
