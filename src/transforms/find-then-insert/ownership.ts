// Who can see a local collection while a loop fills it, and the type that it was declared with.
import { ts } from "ts-morph";
import { reductionOf } from "../../analysis/collections/long-loops.js";
import { enclosingRoutine, isFunction, returnedValues } from "../../analysis/project/routines.js";
import { type Binding, isVisibleOutside, referencesTo } from "../../analysis/project/scope.js";
import { unwrap } from "../../analysis/project/syntax.js";
import { ancestors, contains } from "../../analysis/project/tree.js";
import { runsWithin } from "../../analysis/values/escape.js";

/** The values among which `a ? b : c` chooses. */
export function armsOf(value: ts.Expression): ts.Expression[] {
  const node = unwrap(value);
  return ts.isConditionalExpression(node) ? [node.whenTrue, node.whenFalse].flatMap(armsOf) : [node];
}

/** What a reducer may return; undefined stands for a bare `return`. */
export const resultsOf = (callback: ts.Node): (ts.Expression | undefined)[] =>
  isFunction(callback)
    ? returnedValues(callback).flatMap((value) => (value ? armsOf(value) : undefined))
    : [];

/** What a local variable or the accumulator of a `reduce` starts as. */
export function initialOf(binding: Binding): ts.Expression | undefined {
  const { declaration } = binding;
  const isAlone = ts.isVariableDeclaration(declaration) && binding.declaredAt.length === 1;
  return reductionOf(binding)?.initial ?? (isAlone ? declaration.initializer : undefined);
}

/**
 * The uses of a local variable or an accumulator that can run before `last` is over, other than a reducer's
 * `return acc`. Undefined if there may be others, out of sight or at any time.
 */
export function usesUpTo(binding: Binding, last: ts.Node): ts.Identifier[] | undefined {
  const reduction = reductionOf(binding);
  const home = reduction?.callback ?? enclosingRoutine(binding.declaration);
  const block = reduction?.call ?? binding.declaration.parent.parent.parent;
  if (!initialOf(binding) || isVisibleOutside(binding) || !contains(block, last)) return undefined;
  if (!reduction && last.pos < binding.declaration.end) return undefined;
  const results = reduction ? resultsOf(home) : [];
  const uses = referencesTo(binding).filter(
    (name) =>
      !results.includes(name) &&
      (reduction || name.pos < last.end || ancestors(name, home).some(ts.isFunctionDeclaration)),
  );
  return uses.every((use) => runsWithin(use, home)) ? uses : undefined;
}

/** The annotation, the cast or the type argument that gives a variable or an accumulator its type. */
export function writtenTypeOf(
  binding: Binding,
): ts.NodeWithTypeArguments | ts.TypeNode | ts.NewExpression | undefined {
  const initial = initialOf(binding);
  const { type = reductionOf(binding)?.call.typeArguments?.[0] } =
    binding.declaration as ts.VariableDeclaration;
  if (type || !initial) return type;
  return ts.isAssertionExpression(initial)
    ? initial.type
    : ts.isNewExpression(initial) && initial.typeArguments
      ? initial
      : undefined;
}

/** The `T` of `T[]` or `Array<T>`. Any other type may be one without `push`. */
export function writtenElement(type: ts.Node | undefined): ts.TypeNode | undefined {
  if (type && ts.isArrayTypeNode(type)) return type.elementType;
  return type && ts.isTypeReferenceNode(type) && type.typeName.getText() === "Array"
    ? type.typeArguments?.[0]
    : undefined;
}
