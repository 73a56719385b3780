// Where a value comes from, seen through aliases, getters and functions that only hand out a field.
import { ts } from "ts-morph";
import { isOverBudget, withinBudget } from "../project/budgets.js";
import { expressionKey, thisHolder } from "../project/expression-key.js";
import { localFunction, plainFunction } from "../project/functions.js";
import { memo, memoRecursive } from "../project/memo.js";
import { isBinary } from "../project/operators.js";
import { type FunctionNode, isAsync, parametersOf, returnedValues } from "../project/routines.js";
import { type Binding, bindingOf, isConstant, resolveValue, writesTo } from "../project/scope.js";
import {
  isEmptyArray,
  isThis,
  isUndefined,
  methodCall,
  propertyRead,
  unwrap,
  wrapped,
} from "../project/syntax.js";
import { contains } from "../project/tree.js";
import { declaredMembers } from "./methods.js";
import { isBindingRoot, type Path, samePath, type Step, withoutFallback } from "./paths.js";
import { reachingValue } from "./reaching.js";
import { typeOf } from "./types/infer.js";
import { ownerOfThis } from "./types/members.js";

const Kind = ts.SyntaxKind;

export const readsEntry = /^(?:get|at|item|key)$/;

export const extended = (path: Path | undefined, ...steps: Step[]): Path | undefined =>
  path && { root: path.root, steps: [...path.steps, ...steps] };

/** `null`, `undefined`, `[]` or a new empty collection: what stands in for a missing one. */
export function isPlaceholder(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isArrayLiteralExpression(node)) return node.elements.length === 0;
  if (ts.isObjectLiteralExpression(node)) return node.properties.length === 0;
  if (ts.isNewExpression(node))
    return /^(?:Array|Set|Map)$/.test(node.expression.getText()) && !node.arguments?.[0];
  return node.kind === Kind.NullKeyword || isUndefined(node);
}

/** In a static method or a method of `const store = {…}`, `this` has a name. */
function thisRoot(node: ts.Node): Path["root"] {
  const owner = ownerOfThis(node);
  if (owner && (owner.isStatic ? ts.isClassLike : ts.isObjectLiteralExpression)(owner.declaration)) {
    const { parent } = wrapped(owner.declaration);
    const { name } = (ts.isVariableDeclaration(parent) ? parent : owner.declaration) as ts.NamedDeclaration;
    const binding = bindingOf(name);
    if (binding && (owner.isStatic || ts.isSourceFile(binding.scope))) return binding;
  }
  return thisHolder(node);
}

const shapeOf = ({ steps }: Path): string => steps.map((step) => ("name" in step ? step.name : "*")).join();

/** A placeholder, or as a later choice a variable that holds one: `lists[key] || none`. */
const standsIn = (value: ts.Expression, choices: readonly unknown[]): boolean =>
  isPlaceholder(value) ||
  (value !== choices[0] && isBinary(value.parent, "||", "??") && isEmptyArray(resolveValue(value)));

/** The one place that all the values come from, placeholders aside. */
function commonPlace(values: (ts.Expression | undefined)[], find: PlaceFinder): Path | undefined {
  const [first, ...rest] = values.flatMap((value) =>
    value && !standsIn(value, values) ? [find(value)] : [],
  );
  const agree = rest.every(
    (other) => other && first?.root === other.root && shapeOf(first) === shapeOf(other),
  );
  return agree ? first : undefined;
}

type PlaceFinder = (expression: ts.Expression) => Path | undefined;

function placeFinder(entersMembers: boolean): PlaceFinder {
  const find: PlaceFinder = memoRecursive(
    undefined,
    withinBudget(
      "levels of aliases",
      undefined,
      (value: ts.Expression) => ofExpression(withoutFallback(value)),
      unwrap,
    ),
  );

  function ofExpression(node: ts.Expression): Path | undefined {
    if (isThis(node) || node.kind === Kind.SuperKeyword) return { root: thisRoot(node), steps: [] };
    if (ts.isIdentifier(node)) {
      const binding = bindingOf(node);
      if (!binding) return { root: node.text, steps: [] };
      // `let list = given; if (…) { list = []; list.push(x); }`
      const isFresh =
        ofVariable(binding) && !isConstant(binding) && reachingValue(binding, node, isPlaceholder);
      return (isFresh ? undefined : ofVariable(binding)) ?? { root: binding, steps: [] };
    }
    if (isBinary(node, "=")) return find(ts.isIdentifier(node.left) ? node.right : node.left);
    if (isBinary(node, "&&")) return find(node.right);
    if (isBinary(node, "||", "??")) return commonPlace([node.left, node.right], find);
    if (ts.isConditionalExpression(node)) return commonPlace([node.whenTrue, node.whenFalse], find);
    const read = propertyRead(node);
    if (read) return ofProperty(read.object, read.name);
    if (ts.isElementAccessExpression(node))
      return extended(find(node.expression), { key: node.argumentExpression, via: "index" });
    return ts.isCallExpression(node) ? ofCall(node) : undefined;
  }

  const ofVariable = memoRecursive<Binding, Path | undefined>(undefined, (binding) => {
    if (!ts.isVariableDeclaration(binding.declaration) && !ts.isBindingElement(binding.declaration))
      return undefined;
    const writes = writesTo(binding);
    if (writes.length === 1 && ts.isBindingElement(binding.declaration))
      return ofPattern(binding.declaration);
    // A variable that another function sets is a place of its own.
    const isLocal = ({ name }: { name: ts.Node }): boolean =>
      ts.findAncestor(name, ts.isFunctionLike) === ts.findAncestor(binding.declaration, ts.isFunctionLike);
    if (!writes.every((write) => write.value && isLocal(write))) return undefined;
    return commonPlace(
      writes.map(({ value }) => value),
      find,
    );
  });

  function ofPattern(element: ts.BindingElement): Path | undefined {
    const name = element.propertyName ?? element.name;
    if (!ts.isObjectBindingPattern(element.parent) || element.dotDotDotToken || !ts.isIdentifier(name))
      return undefined;
    const holder = element.parent.parent;
    if (ts.isBindingElement(holder)) return extended(ofPattern(holder), { name: name.text });
    return ts.isVariableDeclaration(holder) && holder.initializer
      ? ofProperty(holder.initializer, name.text)
      : { root: holder, steps: [{ name: name.text }] };
  }

  function ofProperty(object: ts.Expression, name: string): Path | undefined {
    const owner = find(object);
    const getter =
      owner && entersMembers ? declaredMembers(typeOf(object), name).find(ts.isGetAccessor) : undefined;
    return (getter && handedOut(getter, owner, [])) ?? extended(owner, { name });
  }

  function ofCall(node: ts.CallExpression): Path | undefined {
    const call = methodCall(node);
    if (!call) {
      const routine = localFunction(node.expression);
      return routine && handedOut(routine, undefined, node.arguments);
    }
    const owner = find(call.receiver);
    const [routine] = owner && entersMembers ? declaredMembers(typeOf(call.receiver), call.name) : [];
    const [key, more] = call.args;
    const step: Step =
      key && !more && readsEntry.test(call.name)
        ? { key, via: "get" }
        : { name: `${call.name}(${call.args.map(expressionKey).join()})` };
    return (routine && handedOut(routine, owner, call.args)) ?? extended(owner, step);
  }

  /** What a function returns, in its caller's terms. */
  function handedOut(
    routine: FunctionNode,
    receiver: Path | undefined,
    args: readonly ts.Expression[],
  ): Path | undefined {
    const result = isAsync(routine) ? undefined : commonPlace(returnedValues(routine), find);
    if (!result || isOverBudget("steps to a collection", result.steps.length, routine)) return undefined;
    const argumentFor = (binding: Binding | undefined): ts.Expression | undefined =>
      args[parametersOf(routine).findIndex((parameter) => parameter === binding?.declaration)];
    const steps = result.steps.map((step) =>
      "key" in step ? { ...step, key: argumentFor(bindingOf(step.key)) ?? step.key } : step,
    );
    const { root } = result;
    if (root === thisHolder(routine.body ?? routine) && receiver) return extended(receiver, ...steps);
    // `Array.from(…)` is no place: it is another array on each call.
    if (!isBindingRoot(root))
      return typeof root === "string" && root !== "Array" ? { root, steps } : undefined;
    const isOwn = root.scope.getSourceFile() === routine.getSourceFile() && contains(routine, root.scope);
    const argument = argumentFor(root);
    return isOwn ? argument && extended(find(argument), ...steps) : { root, steps };
  }

  return find;
}

/** Looks at no other file. A call that is not understood is a step named like `slice()`. */
export const nearPlaceOf = placeFinder(false);

/** The same, and through getters and methods such as `getChildren()`, for which it may parse imports. */
export const placeOf = placeFinder(true);

/** Whether a place may be seen through a call of this function. */
export const handsOutPlace = memo((routine: FunctionNode): boolean =>
  [nearPlaceOf, placeOf].some((find) => commonPlace(returnedValues(routine), find)),
);

/** What the getter or the function without arguments that an expression runs returns, if that is in sight. */
export function handedOutBy(expression: ts.Expression): ts.Expression | undefined {
  const node = unwrap(expression);
  const isCall = ts.isCallExpression(node);
  if (isCall && node.arguments.length > 0) return undefined;
  const read = propertyRead(isCall ? node.expression : node);
  const [routine] = read
    ? isThis(read.object)
      ? declaredMembers(typeOf(read.object), read.name)
      : []
    : isCall
      ? [plainFunction(node.expression)]
      : [];
  const [result, another] = routine && ts.isGetAccessor(routine) !== isCall ? returnedValues(routine) : [];
  return another ? undefined : result;
}

/** `this.items` and `this.getItems()`, or two calls of a `getItems()` that is out of sight. */
export function sameThroughAccessor(a: ts.Expression, b: ts.Expression): boolean {
  const isAccessor = (node: ts.Expression): boolean =>
    ts.isCallExpression(node) ? node.arguments.length === 0 : !!handedOutBy(node);
  return [a, b].map(withoutFallback).some(isAccessor) && samePath(placeOf(a), placeOf(b));
}
