// Functions, and the other code that runs as one: a file, a field's initializer, a static block.
import { ts } from "ts-morph";
import { memo } from "./memo.js";
import { findAll, isLoop } from "./tree.js";

const Kind = ts.SyntaxKind;

export type FunctionNode = ts.FunctionLikeDeclaration;

export type InlineFunction = ts.ArrowFunction | ts.FunctionExpression;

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

export const outsideFunctions = (node: ts.Node): boolean => !isFunction(node);

/** The values that a function returns; undefined stands for a bare `return`. */
export const returnedValues = memo(({ body }: FunctionNode): (ts.Expression | undefined)[] => {
  if (!body) return [];
  if (!ts.isBlock(body)) return [body];
  return returnsIn(body).map((statement) => statement.expression);
});

/** Parameters without TypeScript's `this` annotation. */
export function parametersOf({
  parameters,
}: ts.SignatureDeclarationBase): readonly ts.ParameterDeclaration[] {
  const first = parameters[0]?.name;
  return first && ts.isIdentifier(first) && first.text === "this" ? parameters.slice(1) : parameters;
}

/** The code that a routine runs. */
export const bodyOf = (routine: ts.Node): ts.Node =>
  isFunction(routine) ? (routine.body ?? routine) : routine;

/** The name of a function, or of the variable or property that it is given to. */
export function functionName(node: ts.Node): string | undefined {
  const name = isFunction(node) ? ts.getNameOfDeclaration(node) : undefined;
  return name && ts.isMemberName(name) ? name.text : undefined;
}

export const isPause = (node: ts.Node): boolean =>
  ts.isAwaitExpression(node) ||
  ts.isYieldExpression(node) ||
  (ts.isForOfStatement(node) && !!node.awaitModifier);

export const returnsIn = (code: ts.Node): ts.ReturnStatement[] =>
  findAll(code, ts.isReturnStatement, outsideFunctions);

/** What is inside may run many times. */
export const isRepeater = (node: ts.Node): boolean => isLoop(node) || isFunction(node);
