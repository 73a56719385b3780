// Small shapes of code that many rules ask about.
import { ts } from "ts-morph";
import {
  type Binding,
  bindingOf,
  isConstant,
  isReference,
  referencesTo,
  referencesWithin,
  writesWithin,
} from "./scope.js";
import { isAccess, methodCall, unwrap, wrapped } from "./syntax.js";
import { findAll, within } from "./tree.js";

/** Whether `code` or a node below it passes `test`. `enter` says which nodes' children are searched. */
export const hasPart = (code: ts.Node, test: NodeTest, enter?: NodeTest): boolean =>
  findAll(code, test, enter).length > 0;

type NodeTest = (node: ts.Node) => boolean;

export const onlyOf = <T>(list: readonly T[] | undefined): T | undefined =>
  list?.length === 1 ? list[0] : undefined;

export const callsMethod = (node: ts.Node, ...names: string[]): boolean =>
  names.includes(methodCall(node)?.name ?? "");

/** The expression that is all that a statement, a block or an arrow function's body does. */
export function soleExpression(code: ts.Node | undefined): ts.Expression | undefined {
  const only = code && ts.isBlock(code) ? onlyOf(code.statements) : code;
  const expression = only && ts.isExpressionStatement(only) ? only.expression : only;
  return expression && ts.isExpression(expression) ? unwrap(expression) : undefined;
}

/** Control enters it at the start and leaves it at the end. */
export const isSimpleStatement = (node: ts.Node): boolean =>
  ts.isExpressionStatement(node) || ts.isVariableStatement(node);

/** `xs[i]!` for `xs[i]`, if it is written so. */
export const withAssertion = (node: ts.Node): ts.Node =>
  ts.isNonNullExpression(node.parent) ? node.parent : node;

/** Whether a property of the value is read, so that `undefined` in its place would throw. */
export function isDereference(value: ts.Node): boolean {
  const { parent } = wrapped(value);
  return isAccess(parent) && parent.expression === wrapped(value) && !parent.questionDotToken;
}

/** A statement that is only `const x = <value>`. */
export interface Declared {
  statement: ts.VariableStatement;
  binding: Binding;
  type?: ts.TypeNode;
  /** With its wrappers. */
  value: ts.Expression;
}

export function declaredWith(value: ts.Node): Declared | undefined {
  const declaration = wrapped(value).parent;
  if (!ts.isVariableDeclaration(declaration) || !declaration.initializer) return undefined;
  const statement = declaration.parent.parent;
  const binding = bindingOf(declaration.name);
  if (!binding || !ts.isVariableStatement(statement) || statement.modifiers) return undefined;
  const { declarations, flags } = statement.declarationList;
  if (declarations.length > 1 || flags & ts.NodeFlags.Using) return undefined;
  return { statement, binding, type: declaration.type, value: declaration.initializer };
}

/** The variables that a name, a pattern or other code declares. */
export const declaredBy = (code: ts.Node | undefined): Binding[] =>
  (code ? findAll(code, ts.isIdentifier) : []).flatMap((name) => {
    const binding = bindingOf(name);
    return binding && within(binding.declaredAt, name).length > 0 ? binding : [];
  });

/** The variables that code reads or writes. */
export const variablesIn = (code: ts.Node): Binding[] =>
  findAll(code, isReference).flatMap((name) => bindingOf(name) ?? []);

export const isUsed = (binding: Binding | undefined): boolean =>
  !!binding && referencesTo(binding).length > 0;

export const isUsedIn = (binding: Binding | undefined, range: ts.TextRange): boolean =>
  !!binding && referencesWithin(binding, range).length > 0;

export const isWrittenIn = (binding: Binding | undefined, range: ts.TextRange): boolean =>
  !!binding && writesWithin(binding, range).length > 0;

/** Whether a name stands for a variable that is given a value in one place only. */
export function namesConstant(name: ts.Node): boolean {
  const binding = bindingOf(name);
  return !!binding && isConstant(binding);
}
