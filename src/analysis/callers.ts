// Finds the calls of a function in its own file.
import { ts } from "ts-morph";
import { namesakesIn } from "./project/file-index.js";
import { bindingOf, isVisibleOutside, referencesTo } from "./scope.js";
import { type FunctionNode, hasModifier, isFunction, parametersOf } from "./syntax.js";

export interface Callers {
  /** A method's calls go by its name alone. */
  calls: ts.CallExpression[];
  /** Whether there can be no others. */
  areAll: boolean;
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
  return { calls, areAll: isPrivate && calls.length === uses.length };
}

const isStore = (node: ts.Node): boolean => ts.isBinaryExpression(node.parent) && node.parent.left === node;

/** The function of which an expression is a plain parameter, and which one. */
export function parameterOf(expression: ts.Expression): { routine: FunctionNode; slot: number } | undefined {
  const parameter = bindingOf(expression)?.declaration;
  if (!parameter || !ts.isParameter(parameter) || !isFunction(parameter.parent)) return undefined;
  return { routine: parameter.parent, slot: parametersOf(parameter.parent).indexOf(parameter) };
}
