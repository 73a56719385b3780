// Says whether a search of the walked array is for the element of this iteration.
import { ts } from "ts-morph";
import { equalitiesAt } from "../flow/guards.js";
import { sameExpression } from "../project/expression-key.js";
import { plainFunction } from "../project/functions.js";
import { withoutCycles } from "../project/memo.js";
import { equalSides, operandsOf } from "../project/operators.js";
import { parametersOf, returnedValues } from "../project/routines.js";
import { bindingOf, isConstant, referencesWithin, soleValue } from "../project/scope.js";
import { keyTakenBy, propertyRead, unwrap, wrapped } from "../project/syntax.js";
import { contains } from "../project/tree.js";
import { accessBy } from "./counters.js";
import type { Mutation } from "./mutations.js";
import { isCurrentElement, type Walk } from "./walks.js";

type IsWhole = (node: ts.Node) => boolean;

/** `.owner.id` for a value that is read so from the whole, through constants and patterns; "" for the whole. */
const fieldOf = withoutCycles(undefined, (node: ts.Node, isWhole: IsWhole): string | undefined => {
  if (isWhole(node)) return "";

  const below = (outer: ts.Node, name: string): string | undefined =>
    fieldOf(outer, isWhole)?.concat(`.${name}`);
  if (ts.isObjectBindingPattern(node)) {
    const source = ts.isVariableDeclaration(node.parent) ? node.parent.initializer : undefined;
    return source && fieldOf(source, isWhole);
  }
  const read = propertyRead(unwrap(node as ts.Expression));
  if (read) return below(read.object, read.name);
  const binding = bindingOf(node);
  if (!binding || !isConstant(binding)) return undefined;
  const { declaration } = binding;
  if (ts.isBindingElement(declaration)) return below(declaration.parent, keyTakenBy(declaration));
  const value = soleValue(binding);
  return value && fieldOf(value, isWhole);
});

/** `.index` for `entry.index`, where `entry` is the element of this iteration; "" for the element itself. */
export const fieldOfCurrent = (expression: ts.Expression, walk: Walk): string | undefined =>
  fieldOf(expression, (part) => part === walk.element || isCurrentElement(part as ts.Expression, walk));

export function seeksCurrent({ node, value, lookup }: Mutation, walk: Walk): boolean {
  // After `if (job.id === id)`, `id` is the element's own.
  const known = equalitiesAt(node, walk.body);
  const ownField = (part: ts.Expression): string | undefined => {
    const [, same = part] = known.find(([side]) => sameExpression(side, part)) ?? [];
    return fieldOfCurrent(part, walk) ?? fieldOfCurrent(same, walk);
  };
  if (value) return ownField(value) === "";
  const predicate = plainFunction(lookup?.sought ?? node.arguments[1] ?? node);
  const [result, another] = predicate ? returnedValues(predicate) : [];
  const candidate = predicate && parametersOf(predicate)[0]?.name;
  if (!result || another || !candidate) return false;
  const isCandidate: IsWhole = (part) =>
    part === candidate || (!!bindingOf(part) && bindingOf(part) === bindingOf(candidate));
  return operandsOf(result, "&&").every((test) =>
    equalSides(test).some(([side, other]) => {
      const field = fieldOf(side, isCandidate);
      return field !== undefined && field === ownField(other);
    }),
  );
}

/** Whether the code minds on which side of the index its search ends: `indexOf(x, i + 1)`, or `if (found > i)`. */
export function mindsPosition({ lookup, position }: Mutation, { index, body }: Walk): boolean {
  if (!lookup || !index) return false;
  const isCompared = (use: ts.Node): boolean => {
    if (contains(lookup.call, use)) return !accessBy(use);
    const { parent } = wrapped(use);
    const sides = ts.isBinaryExpression(parent) ? [parent.left, parent.right] : [];
    return sides.some((side) => !!position && sameExpression(side, position));
  };
  return referencesWithin(index, body).some(isCompared);
}
