// Finds the calls of a function in its own file.
import { ts } from "ts-morph";
import { runsInPlace } from "../flow/callback-loops.js";
import { fileQuestion } from "../project/facts.js";
import { namesakesIn } from "../project/file-index.js";
import { memo } from "../project/memo.js";
import { isAssignment, writerOf } from "../project/operators.js";
import {
  type FunctionNode,
  hasModifier,
  isFunction,
  isInlineFunction,
  parametersOf,
} from "../project/routines.js";
import { bindingOf, isVisibleOutside, referencesTo } from "../project/scope.js";
import { valueNamedBy, wrapped } from "../project/syntax.js";

export interface Callers {
  /** A method's calls go by its name alone. */
  calls: ts.CallExpression[];
  /** The calls that are given it as an argument. */
  takers: (ts.CallExpression | ts.NewExpression)[];
  /** Whether there can be no other calls. */
  areAll: boolean;
  /** It is handed on, or has no name, and so may be called at any time. */
  isUsedAsValue: boolean;
}

export const callersOf = memo((routine: FunctionNode): Callers => {
  const holder = ts.isFunctionDeclaration(routine) ? routine : wrapped(routine).parent;
  const binding =
    ts.isFunctionDeclaration(holder) || ts.isVariableDeclaration(holder) ? bindingOf(holder.name) : undefined;
  const name = ts.getNameOfDeclaration(routine);
  const isInline =
    !binding &&
    isInlineFunction(routine) &&
    !ts.isPropertyAssignment(holder) &&
    !ts.isPropertyDeclaration(holder) &&
    !isAssignment(holder);
  const uses = binding
    ? referencesTo(binding).filter(({ parent }) => !ts.isTypeQueryNode(parent))
    : isInline || !name
      ? [routine]
      : memberUses(routine.getSourceFile(), name.getText());
  const { calls, takers } = callsAmong(uses);
  const isPrivate = binding
    ? !isVisibleOutside(binding)
    : (!!name && ts.isPrivateIdentifier(name)) || hasModifier(routine, ts.SyntaxKind.PrivateKeyword);
  const isUsedAsValue = !ts.isConstructorDeclaration(routine) && calls.length < uses.length;
  return {
    calls,
    takers,
    areAll: isPrivate && !isUsedAsValue && !ts.isConstructorDeclaration(routine),
    isUsedAsValue,
  };
});

/** The methods of one name share their uses, and so these lists. */
const callsAmong = memo((uses: ts.Node[]): Pick<Callers, "calls" | "takers"> => {
  const isCallee = (use: ts.Node): boolean => (use.parent as ts.CallExpression).expression === use;
  const whole = uses.map(wrapped);
  return {
    calls: whole.flatMap((use) => (ts.isCallExpression(use.parent) && isCallee(use) ? use.parent : [])),
    takers: whole.flatMap((use) =>
      ts.isCallOrNewExpression(use.parent) && !isCallee(use) ? use.parent : [],
    ),
  };
});

const memberUses = fileQuestion("memberUses", (file, name): ts.Node[] =>
  namesakesIn(file, name)
    .map(valueNamedBy)
    .filter((use) => ts.isPropertyAccessExpression(use) && !writerOf(use)),
);

/** The calls of a function, if it has some and all are in sight. */
export function allCallsOf(routine: ts.Node): ts.CallExpression[] | undefined {
  const callers = isFunction(routine) ? callersOf(routine) : undefined;
  return callers?.areAll && callers.calls.length > 0 ? callers.calls : undefined;
}

/** Whether a function that holds one of these places, or calls one that does at any depth, passes a test. */
export function isLedToFrom(places: readonly ts.Node[], test: (routine: FunctionNode) => boolean): boolean {
  const routineAround = (node: ts.Node): ts.Node =>
    ts.findAncestor(node.parent, (outer) => ts.isSourceFile(outer) || !runsInPlace(outer)) as ts.Node;
  const routines = new Set(places.map(routineAround));
  for (const routine of routines) {
    if (!isFunction(routine)) continue;
    if (test(routine)) return true;
    for (const call of callersOf(routine).calls) routines.add(routineAround(call));
  }
  return false;
}

/** The function of which an expression is a plain parameter, and which one. */
export function parameterOf(
  expression: ts.Expression,
): { routine: FunctionNode; position: number } | undefined {
  const parameter = bindingOf(expression)?.declaration;
  if (!parameter || !ts.isParameter(parameter) || !isFunction(parameter.parent)) return undefined;
  return { routine: parameter.parent, position: parametersOf(parameter.parent).indexOf(parameter) };
}
