// Sees through a function that is made to stand in for another.
//
//   const logged = (action) => (...args) => { console.log(args); return action(...args); };
//   const close = logged((door) => { … });
import { ts } from "ts-morph";
import { namesakesWithin } from "../project/file-index.js";
import { localFunction, plainFunction } from "../project/functions.js";
import {
  enclosingRoutine,
  type FunctionNode,
  isAsync,
  parametersOf,
  returnedValues,
} from "../project/routines.js";
import { bindingOf, isConstant, isGlobal, referencesTo } from "../project/scope.js";
import { onlyOf } from "../project/shapes.js";
import { callOn, dottedName, propertyRead } from "../project/syntax.js";

/** The function that a call makes, with the one that this may run there and then with its own arguments; else none. */
export function functionsWrappedBy(value: ts.Node | undefined): FunctionNode[] {
  if (!value || !ts.isCallExpression(value)) return [];
  return value.arguments.flatMap((argument, position) => {
    const routine = localFunction(argument);
    const maker = routine && plainFunction(value.expression);
    const result = maker && onlyOf(returnedValues(maker));
    const standIn = result && localFunction(result);
    const parameter = standIn && !isAsync(standIn) && bindingOf(parametersOf(maker)[position]?.name);
    return parameter &&
      isConstant(parameter) &&
      referencesTo(parameter).some((use) => forwardsTo(use, standIn))
      ? [standIn, routine]
      : [];
  });
}

/** `action(a, b)`, `action(...args)`, `action.call(this, ...args)` or `action.apply(this, arguments)`. */
function forwardsTo(use: ts.Node, standIn: FunctionNode): boolean {
  const method = callOn(use);
  const call = method?.node ?? use.parent;
  if (!ts.isCallExpression(call) || enclosingRoutine(call) !== standIn) return false;
  if (method ? method.name !== "call" && method.name !== "apply" : call.expression !== use) return false;
  return call.arguments.slice(method ? 1 : 0).every((argument, position) => {
    const isAll = ts.isSpreadElement(argument) || method?.name === "apply";
    const value = ts.isSpreadElement(argument) ? argument.expression : argument;
    const own = parametersOf(standIn)[position];
    const isAlone = (uses: ts.Node[]): boolean =>
      uses.every((other) => other === value || isOnlyShown(other));
    if (isAll && position === 0 && isGlobal(value, "arguments"))
      return isAlone(namesakesWithin(value.getSourceFile(), "arguments", standIn));
    const binding = bindingOf(value);
    if (!own || binding?.declaration !== own || !!own.dotDotDotToken !== isAll) return false;
    return isAll ? isAlone(referencesTo(binding)) : isConstant(binding);
  });
}

/** Any other use of the list of arguments may change it, or work on one of them unseen. */
function isOnlyShown(use: ts.Node): boolean {
  const { parent } = ts.isSpreadElement(use.parent) ? use.parent : use;
  const name = ts.isCallExpression(parent) ? dottedName(parent.expression) : propertyRead(parent)?.name;
  return /^(?:console\.\w+|JSON\.stringify|length|join)$/.test(name ?? "");
}
