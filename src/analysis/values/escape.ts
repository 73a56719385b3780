// Answers "who else holds this array?"
import { ts } from "ts-morph";
import { arrays, keyedTypes } from "../../models/lists/arrays.js";
import { runsInPlace } from "../flow/callback-loops.js";
import { memo } from "../project/memo.js";
import { enclosingRoutine, type FunctionNode, isRepeater } from "../project/routines.js";
import {
  type Binding,
  bindingOf,
  isVisibleOutside,
  referencesTo,
  soleValue,
  writesTo,
} from "../project/scope.js";
import { dottedName, methodCall, unwrap, wrapped } from "../project/syntax.js";
import { ancestors, contains, findAll } from "../project/tree.js";
import { aliasesOf, type AliasSet, destinationsOf } from "./aliases.js";
import { typeOf } from "./types/infer.js";
import { isAlways } from "./types/type.js";

const copyingFunctions = /^(?:Array(?:\.from|\.of)?|Object\.(?:keys|values|entries))$/;

/** Whether an expression makes a new array. */
export function isNewArray(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isArrayLiteralExpression(node)) return true;
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return false;
  if (copyingFunctions.test(dottedName(node.expression) ?? "")) return true;
  const call = methodCall(node);
  if (!call) return false;
  if (arrays.returnSelf.includes(call.name)) return isNewArray(call.receiver);
  if (call.name === "split") return isAlways(typeOf(call.receiver), "string");
  return arrays.copy.includes(call.name) && (call.borrowed || isAlways(typeOf(call.receiver), "Array"));
}

/** Up to which position a local variable is the only way to its array; 0 if it may never be. */
const confinedUpTo = memo((binding: Binding): number => {
  const home = enclosingRoutine(binding.declaration);
  const uses = referencesTo(binding);
  if (!/^(?:let|const|var)$/.test(binding.kind) || isVisibleOutside(binding)) return 0;
  if (!writesTo(binding).every(({ value }) => value && (isNewArray(value) || isNewCollection(value))))
    return 0;
  if (!uses.every((use) => runsWithin(use, home))) return 0;
  return uses.find((use) => destinationsOf(use).length > 0)?.pos ?? Infinity;
});

/** Whether, while `place` runs, the array in a local variable can be reached through that variable alone. */
export function isConfined(binding: Binding | undefined, place: ts.Node): binding is Binding {
  if (!binding) return false;
  const home = enclosingRoutine(binding.declaration);
  const repeaters = ancestors(place, binding.scope).filter(isRepeater);
  const lastIterationEnd = (repeaters.at(-1) ?? place).end;
  return runsWithin(place, home) && lastIterationEnd <= confinedUpTo(binding);
}

const neverArrays = ["string", "number", "boolean", ...keyedTypes];

/** Whether a value, spelled otherwise than the array, is sure to be something else while `place` runs. */
export function isOtherThan(value: ts.Expression, array: ts.Expression, place: ts.Node): boolean {
  const [binding, arrayBinding] = [bindingOf(value), bindingOf(array)];
  if (binding && binding === arrayBinding) return false;
  if (isAlways(typeOf(value), ...neverArrays) || isNewArray(value) || isConfined(arrayBinding, place))
    return true;
  if (ts.isObjectLiteralExpression(unwrap(soleValue(binding) ?? value))) return true;
  if (value.getSourceFile() !== place.getSourceFile()) return false;
  if (isConfined(binding, place)) return true;
  const [made, arrayMade] = [soleValue(binding), soleValue(arrayBinding)];
  return !!made && !!arrayMade && isNewArray(made) && isNewArray(arrayMade);
}

/** Whether code in sight may make two arrays one by the end of `place`: they share a name, or one may be handed back. */
export function mayBeJoined(a: ts.Expression, b: ts.Expression, place: ts.Node): boolean {
  if (isOtherThan(a, b, place)) return false;
  const [first, second] = [aliasesOf(a), aliasesOf(b)];
  const comesBack = ({ escapes }: AliasSet, { sources }: AliasSet): boolean =>
    escapes.some(({ pos }) => pos < place.end) && !sources.every(isNewArray);
  return (
    first.mentions.some((mention) => second.mentions.includes(mention)) ||
    comesBack(first, second) ||
    comesBack(second, first)
  );
}

/** Whether code in other files can get at a function, or at the class or object that it belongs to. */
export function isExposed(routine: FunctionNode): boolean {
  const statement = ancestors(routine).at(-2) ?? routine;
  const [first] = findAll(statement, ts.isIdentifier);
  const binding = bindingOf(first);
  if (!binding || !ts.isSourceFile(binding.scope) || isVisibleOutside(binding)) return true;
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

const isNewCollection = (value: ts.Expression): boolean =>
  ts.isNewExpression(unwrap(value)) && isAlways(typeOf(value), ...keyedTypes);

/** Whether a node runs during a call of `routine`, and not in a closure that may outlive it. */
export const runsWithin = (node: ts.Node, routine: ts.Node): boolean =>
  contains(routine, node) &&
  ancestors(node, routine).every((outer) => runsInPlace(outer) && !ts.isClassLike(outer));

/** Whether all that happens to the collection, up to the code that uses this mention, is in sight. */
export function isClosed(holder: ts.Expression): boolean {
  const { isForeign, escapes, sources } = aliasesOf(holder);
  const isHandedOutAtTheEnd = (escape: ts.Node): boolean => {
    const exit = ts.findAncestor(wrapped(escape).parent, (node) => !ts.isArrayLiteralExpression(node));
    const routine = enclosingRoutine(escape);
    return !!exit && ts.isReturnStatement(exit) && runsWithin(holder, routine) && isMadeIn(routine);
  };
  const isMadeIn = (routine: ts.Node): boolean => sources.every((source) => contains(routine, source));
  return !isForeign && escapes.every(isHandedOutAtTheEnd);
}
