// The function that a name stands for.
import type { ts } from "ts-morph";
import { importOf, originalBinding } from "./modules.js";
import { type FunctionNode, isFunction, isInlineFunction } from "./routines.js";
import { bindingOf, isConstant, soleValue } from "./scope.js";
import { unwrap } from "./syntax.js";

/** The function that an expression always is. Methods do not count, since a subclass may override them. */
export function plainFunction(expression: ts.Expression): FunctionNode | undefined {
  const node = unwrap(expression);
  if (isInlineFunction(node)) return node;
  const named = bindingOf(node);
  const binding = named && originalBinding(named);
  if (!binding || !isConstant(binding)) return undefined;
  if (binding.kind === "function")
    return binding.declaredAt
      .map(({ parent }) => parent)
      .filter(isFunction)
      .findLast(({ body }) => body);
  const value = soleValue(binding);
  const routine = value && unwrap(value);
  return routine && isInlineFunction(routine) ? routine : undefined;
}

/** The function that a name stands for, if this file declares it. */
export function localFunction(expression: ts.Expression): FunctionNode | undefined {
  const binding = bindingOf(expression);
  return binding && importOf(binding) ? undefined : plainFunction(expression);
}
