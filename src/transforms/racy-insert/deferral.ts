// A callback that runs later is a wait too: `load(key).then((value) => …)`, or `load(key, (error, value) => …)`.
import { ts } from "ts-morph";
import { calleesOf } from "../../analysis/calls/resolve.js";
import { callbackLoopOf } from "../../analysis/flow/callback-loops.js";
import { localFunction } from "../../analysis/project/functions.js";
import { isBinary } from "../../analysis/project/operators.js";
import {
  enclosingRoutine,
  isAsync,
  isFunction,
  isInlineFunction,
  parametersOf,
} from "../../analysis/project/routines.js";
import { bindingOf, isGlobal, referencesTo } from "../../analysis/project/scope.js";
import { methodCall, propertyRead, wrapped } from "../../analysis/project/syntax.js";
import { asStatement, contains, findAll } from "../../analysis/project/tree.js";
import { callersOf, parameterOf } from "../../analysis/values/callers.js";
import { runsWithin } from "../../analysis/values/escape.js";

export interface Deferral {
  /** The call that is given the callback, or the assignment of a handler. */
  call: ts.Expression;
  /** The work that the callback waits for; none for the executor of a promise, which runs at once. */
  work?: ts.Expression;
}

export function deferralOf(callback: ts.Node): Deferral | undefined {
  if (!isFunction(callback)) return undefined;
  const { calls, takers } = callersOf(callback);
  // A named callback is one of the function that declares it.
  const taker =
    calls.length === 0
      ? takers.find((one) => enclosingRoutine(one) === enclosingRoutine(callback))
      : undefined;
  const call = taker ?? (isInlineFunction(callback) ? wrapped(callback).parent : undefined);
  if (call && isBinary(call, "=") && /^on(?:load|success)$/.test(propertyRead(call.left)?.name ?? ""))
    return { call, work: call.left };
  if (!call || !ts.isCallOrNewExpression(call) || callbackLoopOf(call)) return undefined;
  if (ts.isNewExpression(call)) return isGlobal(call.expression, "Promise") ? { call } : undefined;
  const method = methodCall(call);
  if (method?.name === "then") return { call, work: method.receiver };
  return handsResultOn(callback) && !callsAtOnce(call, callback) ? { call, work: call } : undefined;
}

/** It calls a callback that the code around it was given, which code that gets its answer at once has no need of. */
const handsResultOn = (callback: ts.Node): boolean =>
  findAll(callback, ts.isCallExpression).some((call) => {
    const owner = parameterOf(call.expression)?.routine;
    return !!owner && !contains(callback, owner) && (!!asStatement(call) || isReturned(call));
  });

const isReturned = ({ parent }: ts.Node): boolean =>
  ts.isReturnStatement(parent) || ts.isArrowFunction(parent);

function callsAtOnce(call: ts.CallExpression, callback: ts.Node): boolean {
  const position = call.arguments.findIndex((argument) => localFunction(argument) === callback);
  return calleesOf(call.expression).some((callee) => {
    const parameter = bindingOf(parametersOf(callee)[position]?.name);
    const isCalledHere = (use: ts.Node): boolean =>
      ts.isCallExpression(use.parent) && use.parent.expression === use && runsWithin(use, callee);
    return !isAsync(callee) && !!parameter && referencesTo(parameter).every(isCalledHere);
  });
}
