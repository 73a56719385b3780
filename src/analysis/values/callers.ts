// Finds the calls of a function in its own file.
import { ts } from "ts-morph";
import { aliasesOf } from "./aliases.js";
import { scriptOf } from "../project/codebase.js";
import { namesakesIn } from "../project/file-index.js";
import { bindingOf, isVisibleOutside, referencesTo } from "../project/scope.js";
import {
  ancestors,
  findAll,
  type FunctionNode,
  hasModifier,
  isFunction,
  parametersOf,
  wrapped,
} from "../project/syntax.js";

export interface Callers {
  /** A method's calls go by its name alone. */
  calls: ts.CallExpression[];
  /** Whether there can be no others. */
  areAll: boolean;
  /** It is handed on, or has no name, and so may be called at any time. */
  isUsedAsValue: boolean;
}

export function callersOf(routine: FunctionNode): Callers {
  const { parent } = routine;
  const isVariable = ts.isVariableDeclaration(parent);
  const binding = bindingOf(
    isVariable ? parent.name : ts.isFunctionDeclaration(routine) ? routine.name : undefined,
  );
  const name = ts.getNameOfDeclaration(routine)?.getText() ?? "";
  const uses: ts.Node[] = binding
    ? referencesTo(binding)
    : namesakesIn(routine.getSourceFile(), name).flatMap((use) =>
        ts.isPropertyAccessExpression(use.parent) && use.parent.name === use && !isStore(use.parent)
          ? [use.parent]
          : [],
      );
  const calls = uses.flatMap((use) =>
    ts.isCallExpression(use.parent) && use.parent.expression === use ? [use.parent] : [],
  );
  const isPrivate = binding
    ? !isVisibleOutside(binding, false)
    : /^[#_]/.test(name) || hasModifier(routine, ts.SyntaxKind.PrivateKeyword);
  const isUsedAsValue = ts.isConstructorDeclaration(routine)
    ? false
    : name === "" || calls.length < uses.length;
  return { calls, areAll: isPrivate && !isUsedAsValue, isUsedAsValue };
}

/** Whether code in other files can get at a function, or at the class or object that it belongs to. */
export function isExposed(routine: FunctionNode): boolean {
  const statement = ancestors(routine).at(-2) ?? routine;
  const [first] = findAll(statement, ts.isIdentifier);
  const binding = bindingOf(first);
  if (!binding || !ts.isSourceFile(binding.scope) || isVisibleOutside(binding, !!scriptOf(routine).component))
    return true;
  return referencesTo(binding).some(({ parent }) => {
    if (ts.isTypeNode(parent) || ts.isPropertyAccessExpression(parent)) return false;
    if (!ts.isNewExpression(parent) && !ts.isCallExpression(parent)) return true;
    const holder = wrapped(parent).parent;
    if (ts.isExpressionStatement(holder)) return false;
    return (
      !ts.isVariableDeclaration(holder) ||
      !ts.isIdentifier(holder.name) ||
      aliasesOf(holder.name).escapes.length > 0
    );
  });
}

const isStore = (node: ts.Node): boolean => ts.isBinaryExpression(node.parent) && node.parent.left === node;

/** The function of which an expression is a plain parameter, and which one. */
export function parameterOf(
  expression: ts.Expression,
): { routine: FunctionNode; position: number } | undefined {
  const parameter = bindingOf(expression)?.declaration;
  if (!parameter || !ts.isParameter(parameter) || !isFunction(parameter.parent)) return undefined;
  return { routine: parameter.parent, position: parametersOf(parameter.parent).indexOf(parameter) };
}
