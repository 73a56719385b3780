// What a cached value is worked out from, and whether it can come out falsy.
import { ts } from "ts-morph";
import { effectsOf, isRepeatable } from "../../analysis/calls/effects.js";
import { calleesOf, foreignName } from "../../analysis/calls/resolve.js";
import { mutationOf } from "../../analysis/collections/mutations.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { plainFunction } from "../../analysis/project/functions.js";
import { withoutCycles } from "../../analysis/project/memo.js";
import { isBinary, isUpdate } from "../../analysis/project/operators.js";
import { returnedValues } from "../../analysis/project/routines.js";
import { type Binding, bindingOf, isConstant, isReference } from "../../analysis/project/scope.js";
import { hasPart } from "../../analysis/project/shapes.js";
import { dottedName, methodCall, numberIn, unwrap } from "../../analysis/project/syntax.js";
import { contains, findAll } from "../../analysis/project/tree.js";
import { aliasesOf } from "../../analysis/values/aliases.js";
import { FALSY, falsyKindsOf } from "../../analysis/values/falsiness.js";
import { latestValue } from "../../analysis/values/reaching.js";
import { bindingType, typeOf } from "../../analysis/values/types/infer.js";
import { alternatives, anything, isAlways, type Type } from "../../analysis/values/types/type.js";
import { suggests } from "../../models/name-guesses.js";

const Kind = ts.SyntaxKind;
const falsyByType = new Map([
  ["number", "`0`"],
  ["string", '`""`'],
  ["boolean", "`false`"],
]);

/** The methods of strings and arrays that give `""` for ordinary input. */
export const mayGiveEmpty = (call: ts.Node): boolean =>
  /^(?:trim\w*|slice|substr(?:ing)?|join|replace(?:All)?|charAt|repeat|extname)$/.test(
    methodCall(call)?.name ?? "",
  );

export function falsyValueOf(type: Type): string | undefined {
  return alternatives(type)
    .map((one) => {
      if (one === anything) return '`0`, `""` or `false`';
      return one.kind === "primitive" && !one.literal ? falsyByType.get(one.name) : undefined;
    })
    .find(Boolean);
}

/** What a variable or an assignment stands for. */
export function madeValue(value: ts.Expression): ts.Expression {
  const node = unwrap(value);
  if (isBinary(node, "=")) return madeValue(node.right);
  const earlier = ts.isIdentifier(node) ? latestValue(node) : undefined;
  return earlier ? madeValue(earlier) : node;
}

/** Whether working the value out can give a falsy one, as far as its code shows. */
export const canComeOutFalsy = withoutCycles(
  false,
  (expression: ts.Expression, expectsText: boolean): boolean => {
    const node = madeValue(expression);
    if (!(falsyKindsOf(node) & FALSY)) return false;
    if (ts.isAwaitExpression(node)) return canComeOutFalsy(node.expression, expectsText);
    if (ts.isConditionalExpression(node))
      return [node.whenTrue, node.whenFalse].some((side) => canComeOutFalsy(side, expectsText));
    if (isUpdate(node)) {
      const [start] = storedStarts(node.operand);
      return ts.isPostfixUnaryExpression(node) && start === 0;
    }
    if (isBinary(node, "+", "*")) {
      const sides = [node.left, node.right].map(
        (side) => canComeOutFalsy(side, expectsText) && !isRecursive(side),
      );
      return node.operatorToken.kind === Kind.PlusToken ? sides.every(Boolean) : sides.some(Boolean);
    }
    if (isBinary(node, "||", "??")) return canComeOutFalsy(node.right, expectsText);
    const isText = isAlways(typeOf(node), "string");
    if (!ts.isCallExpression(node)) return !isText || ts.isStringLiteralLike(node) || ts.isIdentifier(node);

    // `push` gives the new length.
    if (mutationOf(node)?.inserts) return false;
    const results = calleesOf(node.expression).flatMap(returnedValues);
    if (results.length > 0) return results.some((value) => !!value && canComeOutFalsy(value, expectsText));
    if (suggests(foreignName(node), "identifies")) return false;
    // Most text that is worth caching, such as a name, a digest or a rendering, is never empty.
    return mayGiveEmpty(node) || !(isText || expectsText);
  },
);

/** Arithmetic that runs again costs nothing, and changes nothing. */
const isRealCall = (node: ts.Node): boolean =>
  ts.isCallExpression(node) && !dottedName(node.expression)?.startsWith("Math.");

const storedStarts = (counter: ts.Expression): (number | undefined)[] =>
  aliasesOf(counter).sources.map(numberIn);

/** A sum of a function's own results is as falsy as its base cases, which are not cached. */
function isRecursive(side: ts.Expression): boolean {
  const call = unwrap(side);
  const callee = ts.isCallExpression(call) ? plainFunction(call.expression) : undefined;
  return !!callee && callee.getSourceFile() === side.getSourceFile() && contains(callee, side);
}

export const unwaited = (node: ts.Expression): ts.Expression =>
  ts.isAwaitExpression(node) ? unwrap(node.expression) : node;

/** Whether a value is worked out from the key, or from what the key is worked out from. */
export function restsOnKey(made: ts.Expression, key: ts.Expression): boolean {
  const variablesIn = (code: ts.Node): Binding[] =>
    findAll(code, isReference)
      .flatMap((name) => bindingOf(name) ?? [])
      .filter(({ declaration }) => !contains(code, declaration));
  if (mayGiveEmpty(made)) return hasPart(made, (part) => sameExpression(part, key));
  const ofKey = new Set([...variablesIn(key), ...variablesIn(madeValue(key))]);
  return variablesIn(made).some((binding) => ofKey.has(binding));
}

/** Whether working the value out again is sure to give the same, and to do nothing else. */
export function isFunctionOfKey(made: ts.Expression, key: ts.Expression): boolean {
  if (!isAlways(typeOf(key), "string", "number") || !isRepeatable(made)) return false;
  return effectsOf(made).reads.every((place) => {
    const binding = bindingOf(place);
    if (!binding) return !place.getText().startsWith("this.");
    const isFixed = !!plainFunction(place) || isAlways(bindingType(binding), "string", "number");
    return binding === bindingOf(key) || (isFixed && isConstant(binding) && ts.isSourceFile(binding.scope));
  });
}

/** Made by a call or a count, as opposed to given. */
export const isWorkedOut = (made: ts.Expression): boolean =>
  isRealCall(made) ||
  ts.isAwaitExpression(made) ||
  isUpdate(made) ||
  /\.(?:size|length)$/.test(made.getText()) ||
  (ts.isBinaryExpression(made) && hasPart(made, isRealCall));
