import { ts } from "ts-morph";
import { firstIndex } from "./sorted.js";

export type FunctionNode = ts.FunctionLikeDeclaration;
export type InlineFunction = ts.ArrowFunction | ts.FunctionExpression;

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

export function isFunction(node: ts.Node): node is FunctionNode {
  switch (node.kind) {
    case Kind.FunctionDeclaration:
    case Kind.FunctionExpression:
    case Kind.ArrowFunction:
    case Kind.MethodDeclaration:
    case Kind.Constructor:
    case Kind.GetAccessor:
    case Kind.SetAccessor:
      return true;
    default:
      return false;
  }
}

export const isInlineFunction = (node: ts.Node): node is InlineFunction =>
  ts.isArrowFunction(node) || ts.isFunctionExpression(node);

export const isLoop = (node: ts.Node): node is ts.IterationStatement => ts.isIterationStatement(node, false);

export const isThis = (node: ts.Node): boolean => node.kind === Kind.ThisKeyword;

export const hasModifier = (node: ts.Node, kind: ts.SyntaxKind): boolean =>
  ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false);

export const isAsync = (node: FunctionNode): boolean => hasModifier(node, Kind.AsyncKeyword);

/** The function whose call runs this node, or the file. A field initializer counts as a function of its own. */
export function enclosingRoutine(node: ts.Node): ts.Node {
  let current = node;
  while (!ts.isSourceFile(current)) {
    current = current.parent;
    if (isFunction(current) || ts.isPropertyDeclaration(current) || ts.isClassStaticBlockDeclaration(current))
      break;
  }
  return current;
}

/** The statement that holds the node within its own function; none in an arrow's expression body. */
export function enclosingStatement(node: ts.Node): ts.Statement | undefined {
  for (let current = node; !ts.isSourceFile(current); current = current.parent) {
    if (ts.isStatement(current)) return current;
    if (isFunction(current.parent)) return undefined;
  }
  return undefined;
}

/** The statement that consists of this expression and nothing else. */
export function asStatement(expression: ts.Node): ts.ExpressionStatement | undefined {
  const { parent } = wrapped(expression);
  return ts.isExpressionStatement(parent) ? parent : undefined;
}

/** Both nodes must be of one file. A node contains itself. */
export const contains = (outer: ts.Node, inner: ts.Node): boolean =>
  outer.pos <= inner.pos && inner.end <= outer.end;

/** The node's ancestors, nearest first, up to but without `limit`. */
export function ancestors(node: ts.Node, limit?: ts.Node): ts.Node[] {
  const found: ts.Node[] = [];
  if (node === limit) return found;
  for (let current = node.parent; current && current !== limit; current = current.parent) found.push(current);
  return found;
}

/** The part of a list in source order that lies inside `outer`. */
export function within<T extends ts.Node>(nodes: readonly T[], outer: ts.TextRange): T[] {
  const found: T[] = [];
  for (let at = firstFrom(nodes, outer.pos); at < nodes.length; at++) {
    const node = nodes[at] as T;
    if (node.pos >= outer.end) break;
    if (node.end <= outer.end) found.push(node);
  }
  return found;
}

/** Where the first node that starts at or after `position` stands in a list in source order. */
export const firstFrom = (nodes: readonly ts.Node[], position: number): number =>
  firstIndex(nodes, ({ pos }) => pos >= position);

/** `root` and the nodes below it that pass `test`. `enter` says which nodes' children are searched. */
export function findAll<T extends ts.Node>(
  root: ts.Node,
  test: (node: ts.Node) => node is T,
  enter?: (node: ts.Node) => boolean,
): T[];
export function findAll(
  root: ts.Node,
  test: (node: ts.Node) => boolean,
  enter?: (node: ts.Node) => boolean,
): ts.Node[];
export function findAll(
  root: ts.Node,
  test: (node: ts.Node) => boolean,
  enter?: (node: ts.Node) => boolean,
): ts.Node[] {
  const found: ts.Node[] = [];
  const visit = (node: ts.Node): void => {
    if (test(node)) found.push(node);
    if (!enter || enter(node)) ts.forEachChild(node, visit);
  };
  visit(root);
  return found;
}

export const outsideFunctions = (node: ts.Node): boolean => !isFunction(node);

/** A block's statements, or the lone statement that stands in for a block. */
export const statementsOf = (node: ts.Statement): readonly ts.Statement[] =>
  ts.isBlock(node) ? node.statements : [node];

/** The list that a statement stands in; none for an unbraced body. */
export function siblingsOf(statement: ts.Node): ts.NodeArray<ts.Statement> | undefined {
  const { parent } = statement;
  const isList =
    ts.isBlock(parent) ||
    ts.isSourceFile(parent) ||
    ts.isModuleBlock(parent) ||
    ts.isCaseOrDefaultClause(parent);
  return isList ? parent.statements : undefined;
}

/** The statement `distance` places after this one in its list. */
export function siblingOf(statement: ts.Node, distance: number): ts.Statement | undefined {
  const siblings = siblingsOf(statement);
  return siblings?.[firstFrom(siblings, statement.pos) + distance];
}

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
  const [first, ...rest] = node.arguments;
  if (lent && first && isArrayPrototype(unwrap(lent.object))) {
    return { node, receiver: first, name: lent.name, args: rest, borrowed: true };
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

/** Splits `base + 2` or `base - 1` into the base and the number; anything else has offset 0. */
export function withOffset(expression: ts.Expression): { base: ts.Expression; offset: number } {
  const node = unwrap(expression);
  const sign = isBinary(node, Kind.PlusToken) ? 1 : isBinary(node, Kind.MinusToken) ? -1 : 0;
  const amount = sign === 0 ? undefined : numberIn((node as ts.BinaryExpression).right);
  if (amount === undefined) return { base: node, offset: 0 };
  const inner = withOffset((node as ts.BinaryExpression).left);
  return { base: inner.base, offset: inner.offset + sign * amount };
}

export function isBinary<K extends ts.BinaryOperator>(
  node: ts.Node,
  ...operators: K[]
): node is ts.BinaryExpression & { operatorToken: { kind: K } } {
  return ts.isBinaryExpression(node) && (operators as ts.SyntaxKind[]).includes(node.operatorToken.kind);
}

/** The operands of a chain such as `a && b && c`; a lone expression is a chain of one. */
export function operandsOf(expression: ts.Expression, operator: ts.BinaryOperator): ts.Expression[] {
  const node = unwrap(expression);
  if (!ts.isBinaryExpression(node) || node.operatorToken.kind !== operator) return [node];
  return [...operandsOf(node.left, operator), ...operandsOf(node.right, operator)];
}

export const isNot = (
  node: ts.Node,
): node is ts.PrefixUnaryExpression & { operator: ts.SyntaxKind.ExclamationToken } =>
  ts.isPrefixUnaryExpression(node) && node.operator === Kind.ExclamationToken;

export function isUndefined(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  return ts.isIdentifier(node)
    ? node.text === "undefined"
    : ts.isVoidExpression(node) && numberIn(node.expression) === 0;
}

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
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent))
    return parent.initializer === node ? parent : undefined;
  // The rest are the parts of a destructuring target.
  if (ts.isArrayLiteralExpression(parent)) return writerOf(parent);
  if (ts.isSpreadElement(parent))
    return ts.isArrayLiteralExpression(parent.parent) ? writerOf(parent.parent) : undefined;
  if (ts.isSpreadAssignment(parent)) return writerOf(parent.parent);
  if (ts.isShorthandPropertyAssignment(parent) && parent.name === node) return writerOf(parent.parent);
  if (ts.isPropertyAssignment(parent) && parent.initializer === node) return writerOf(parent.parent);
  return undefined;
}

/** The values that a function returns; undefined stands for a bare `return`. */
export function returnedValues(routine: FunctionNode): (ts.Expression | undefined)[] {
  const { body } = routine;
  if (!body) return [];
  if (!ts.isBlock(body)) return [body];
  return findAll(body, ts.isReturnStatement, outsideFunctions).map((statement) => statement.expression);
}

/** Parameters without TypeScript's `this` annotation. */
export const parametersOf = (routine: ts.SignatureDeclarationBase): ts.ParameterDeclaration[] =>
  routine.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== "this");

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
