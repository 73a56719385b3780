// Who can see a local collection while a loop fills it, and the type that it was declared with.
import { ts } from "ts-morph";
import { showsHoles } from "../../analysis/collections/contents.js";
import { accessOf } from "../../analysis/collections/entries.js";
import { loopsAround, reductionOf } from "../../analysis/collections/long-loops.js";
import { isIn } from "../../analysis/collections/presence.js";
import { walksOf } from "../../analysis/collections/walks.js";
import { isNot, writerOf } from "../../analysis/project/operators.js";
import { enclosingRoutine, isFunction, returnedValues } from "../../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  isConstant,
  isVisibleOutside,
  referencesTo,
  writesTo,
} from "../../analysis/project/scope.js";
import { isAccess, methodCall, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, asStatement, contains } from "../../analysis/project/tree.js";
import { destinationsOf, isBareObject } from "../../analysis/values/aliases.js";
import { isNewArray, runsWithin } from "../../analysis/values/escape.js";
import { isPlaceholder } from "../../analysis/values/places.js";
import { type Accumulation, type Copy, isConcat } from "./copies.js";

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
  const mayRunBefore = (name: ts.Node): boolean =>
    name.pos < last.end || ancestors(name, home).some(ts.isFunctionDeclaration);
  const uses = referencesTo(binding).filter((name) =>
    reduction ? !results.includes(name) : mayRunBefore(name),
  );
  return uses.every((use) => runsWithin(use, home)) ? uses : undefined;
}

/** The annotation, the cast or the type argument that gives a variable or an accumulator its type. */
export function writtenTypeOf(binding: Binding): ts.TypeNode | ts.NewExpression | undefined {
  const initial = initialOf(binding);
  const { type = reductionOf(binding)?.call.typeArguments?.[0] } =
    binding.declaration as ts.VariableDeclaration;
  if (type || !initial) return type;
  if (ts.isAssertionExpression(initial)) return initial.type;
  return ts.isNewExpression(initial) && initial.typeArguments ? initial : undefined;
}

/** The `T` of `T[]` or `Array<T>`. Any other type may be one without `push`. */
export function writtenElement(type: ts.Node | undefined): ts.TypeNode | undefined {
  if (type && ts.isArrayTypeNode(type)) return type.elementType;
  const isArray = type && ts.isTypeReferenceNode(type) && type.typeName.getText() === "Array";
  return isArray ? type.typeArguments?.[0] : undefined;
}

/** Whether nothing but one variable leads to a collection that is copied, so that nobody could see it grow in place. */
export function isUnshared({ copy, loop, store, entry }: Accumulation, variable: Binding): boolean {
  const isAccumulator = !!reductionOf(variable);
  const block = variable.declaration.parent.parent.parent;
  const [outermost = loop] = isAccumulator ? [] : loopsAround(copy.node, block);
  const uses = usesUpTo(variable, outermost);
  const [, ...writes] = writesTo(variable).map(({ value }) => value);
  const results = isAccumulator ? resultsOf(variable.scope) : [];
  const values = [initialOf(variable), ...writes, ...results].flatMap((value) => value && armsOf(value));
  const isOwn = (value: ts.Expression): boolean =>
    bindingOf(value) === variable ||
    (entry ? isPlaceholder(value) || isBareObject(value) : isNew(value, variable));
  if (!uses || !values.every((value) => value && isOwn(value))) return false;
  if (entry) return uses.every((use) => keepsBucketsIn(use, copy, store));
  // A spread fills holes.
  if (ts.isArrayLiteralExpression(copy.node) && showsHoles(copy.source)) return false;
  const keepsItIn = (use: ts.Identifier): boolean =>
    writerOf(use)
      ? !!asStatement(wrapped(use).parent)
      : destinationsOf(use).length === 0 || values.includes(use);
  return uses.every((use) => keepsItIn(use) && !isUnderWay(use, copy));
}

const isNew = (value: ts.Expression, variable: Binding): boolean =>
  isNewArray(value) ||
  (ts.isObjectLiteralExpression(value) && !value.properties.some(isFunction)) ||
  (isConcat(value) && bindingOf(methodCall(value)?.receiver) === variable);

/** `for (const x of all) all = [...all, x]` walks the old array, and `[...all, all.pop()]` has copied it already. */
function isUnderWay(use: ts.Node, { node, added }: Copy): boolean {
  const { parent } = wrapped(use);
  const isPlainRead = isAccess(parent) && !methodCall(parent.parent) && !writerOf(parent);
  if (isIn(added, use) && !isPlainRead) return true;
  const walks = loopsAround(node).flatMap(walksOf);
  return walks.some(({ counter, collection }) => !counter && contains(collection, use));
}

/** A test of presence, the read that is copied, or the store of a new array. */
function keepsBucketsIn(use: ts.Node, { source }: Copy, store: ts.Node | undefined): boolean {
  const access = ancestors(use)
    .map(accessOf)
    .find((one) => one?.holder === wrapped(use));
  if (!access || access.family === "list") return false;
  const { op, node, value } = access;
  if (op === "insert") return !!asStatement(node) && (node === store || (!!value && isNewArray(value)));
  if (op !== "get" || contains(source, use) || isNot(node.parent) || ts.isIfStatement(node.parent))
    return true;
  const named = bindingOf(source);
  return !!named && isConstant(named) && referencesTo(named).length === 1 && contains(named.declaration, use);
}
