// Answers "who else holds this array?"
import { ts } from "ts-morph";
import { callbackLoopOf, runsInPlace } from "../flow/callback-loops.js";
import { scriptOf } from "../project/codebase.js";
import { memo } from "../project/memo.js";
import {
  type Binding,
  bindingOf,
  isVisibleOutside,
  referencesTo,
  soleValue,
  writesTo,
} from "../project/scope.js";
import {
  ancestors,
  asStatement,
  contains,
  dottedName,
  enclosingRoutine,
  isFunction,
  isInlineFunction,
  isLoop,
  isNot,
  methodCall,
  parametersOf,
  propertyRead,
  unwrap,
  wrapped,
  writerOf,
} from "../project/syntax.js";
import { typeOf } from "./types/infer.js";
import { isAlways } from "./types/type.js";

const copyingMethods = /^(?:slice|filter|map|flatMap|flat|concat|toSorted|toReversed|toSpliced)$/;
const copyingFunctions = /^(?:Array(?:\.from|\.of)?|Object\.(?:keys|values|entries))$/;
const selfReturningMethods = /^(?:sort|reverse|fill|copyWithin)$/;
const discreetMethods =
  /^(?:push|pop|shift|unshift|splice|includes|indexOf|lastIndexOf|join|at|slice|concat|flat)$/;

/** Whether an expression makes a new array. */
export function isNewArray(expression: ts.Expression): boolean {
  const node = unwrap(expression);
  if (ts.isArrayLiteralExpression(node)) return true;
  if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return false;
  if (copyingFunctions.test(dottedName(node.expression) ?? "")) return true;
  const call = methodCall(node);
  if (!call) return false;
  if (selfReturningMethods.test(call.name)) return isNewArray(call.receiver);
  if (call.name === "split") return isAlways(typeOf(call.receiver), "string");
  return copyingMethods.test(call.name) && (call.borrowed || isAlways(typeOf(call.receiver), "Array"));
}

/** Whether this use of an array hands it to nobody. */
function isDiscreet(use: ts.Identifier): boolean {
  const node = wrapped(use);
  const { parent } = node;
  if (writerOf(use)) return !!asStatement(parent);
  if (ts.isElementAccessExpression(parent) && !propertyRead(parent)) return true;
  if (ts.isSpreadElement(parent) || isNot(parent) || ts.isTypeQueryNode(parent)) return true;
  // An iterator over it is held only while its loop runs.
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return true;
  if (propertyRead(parent)?.name === "length") return true;
  const call = methodCall(parent.parent);
  if (call?.receiver !== node) return false;
  if (/^(?:keys|values|entries)$/.test(call.name)) return ts.isForOfStatement(call.node.parent);
  if (selfReturningMethods.test(call.name)) return !!asStatement(call.node);
  const callbackLoop = callbackLoopOf(call.node);
  if (!callbackLoop) return discreetMethods.test(call.name);
  // The third parameter is the array.
  const callback = unwrap(callbackLoop.callback);
  if (!isInlineFunction(callback) || /\barguments\b/.test(callback.getText())) return false;
  const parameters = parametersOf(callback);
  return parameters.length <= 2 && !parameters.some(({ dotDotDotToken }) => dotDotDotToken);
}

const staysHome = (node: ts.Node, home: ts.Node): boolean =>
  ancestors(node, home).every((outer) => runsInPlace(outer) && !ts.isClassLike(outer));

/** Up to which position a local variable is the only way to its array; 0 if it may never be. */
const confinedUpTo = memo((binding: Binding): number => {
  const home = enclosingRoutine(binding.declaration);
  const uses = referencesTo(binding);
  if (!/^(?:let|const|var)$/.test(binding.kind) || isVisibleOutside(binding, !!scriptOf(home).component))
    return 0;
  if (!writesTo(binding).every(({ value }) => value && isNewArray(value))) return 0;
  if (!uses.every((use) => staysHome(use, home))) return 0;
  return uses.find((use) => !isDiscreet(use))?.pos ?? Infinity;
});

/** Whether, while `place` runs, the array in a local variable can be reached through that variable alone. */
export function isConfined(binding: Binding | undefined, place: ts.Node): binding is Binding {
  if (!binding) return false;
  const home = enclosingRoutine(binding.declaration);
  const repeaters = ancestors(place, binding.scope).filter((outer) => isLoop(outer) || isFunction(outer));
  const lastIterationEnd = (repeaters.at(-1) ?? place).end;
  return contains(home, place) && staysHome(place, home) && lastIterationEnd <= confinedUpTo(binding);
}

const neverArrays = [
  "string",
  "number",
  "boolean",
  "Map",
  "Set",
  "WeakMap",
  "WeakSet",
  "ReadonlyMap",
  "ReadonlySet",
];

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
