// A loop that hands each element to its caller's callback, as `each(visit)` and `traverse(visit)` do.
import { ts } from "ts-morph";
import type { Change, Context, Recognizer } from "../calls/changes.js";
import { callsOf, type Invocation, invocationOf } from "../calls/resolve.js";
import { ELEMENT, type Frame, isCurrent, type Role, roleOf } from "../calls/roles.js";
import { changesBy, invocationsIn } from "../calls/summaries.js";
import { type Target, targetAt } from "../calls/target.js";
import { callbackLoopOf } from "../flow/callback-loops.js";
import { localFunction } from "../project/functions.js";
import { memo } from "../project/memo.js";
import { functionName, type FunctionNode, isFunction, parametersOf } from "../project/routines.js";
import { bindingOf } from "../project/scope.js";
import { propertyRead } from "../project/syntax.js";
import { contains } from "../project/tree.js";
import { callersOf } from "../values/callers.js";
import { isBindingRoot, type Path } from "../values/paths.js";
import { extended, placeOf } from "../values/places.js";
import { callsOfBody } from "./body-changes.js";
import { mayPerhapsChange } from "./may-change.js";
import { isByReference, type Walk } from "./walks.js";

/** The target as a caller of the walking function names it. */
function targetFor(
  { receiver, args }: Invocation,
  routine: FunctionNode,
  target: Target,
): Target | undefined {
  const { root, steps, home } = target;
  const position = isBindingRoot(root)
    ? parametersOf(routine).findIndex((parameter) => parameter === root.declaration)
    : -1;
  if (root !== routine && position === -1) return target;
  const given = root === routine ? receiver : args?.[position];
  const path: Path | undefined = given && extended(placeOf(given), ...steps);
  return path && targetAt(path, home);
}

/** The callback that a call runs, and the roles of its arguments. `child.traverse(visit)` comes to `visit(child)`. */
function visitBy(
  { callee, receiver, args = [] }: Invocation,
  frame: Frame,
): { parameter: ts.ParameterDeclaration; given: (Role | undefined)[] } | undefined {
  const called = bindingOf(callee)?.declaration;
  if (called && ts.isParameter(called))
    return { parameter: called, given: args.map((value) => roleOf(value, frame)) };
  const name = propertyRead(callee)?.name ?? callee.getText();
  const isPassedOn = (node: ts.Node | undefined): node is ts.ParameterDeclaration =>
    !!node && ts.isParameter(node) && functionName(node.parent) === name;
  const parameter = args.map((value) => bindingOf(value)?.declaration).find(isPassedOn);
  const descends = parameter && [receiver, ...args].some((value) => value && isCurrent(roleOf(value, frame)));
  return parameter && descends ? { parameter, given: [ELEMENT] } : undefined;
}

const passCallback = memo((calls: ts.CallExpression[]): boolean =>
  calls.some((call) => invocationOf(call).args?.some(localFunction)),
);

/** A callback that a caller in this file passes in, and the call in the walk that runs it. */
export interface Visitor extends Omit<Context, "recognizer"> {
  node: ts.Expression;
  calls: readonly Invocation[];
}

export function visitorsOf(walk: Walk, frame: Frame): Visitor[] {
  const isHandedOn = isByReference(walk);
  return callsOfBody(walk).flatMap((visit) => {
    const { parameter, given: passed = [] } = visitBy(visit, frame) ?? {};
    const given = isHandedOn ? [ELEMENT, { kind: "index" } as const] : passed;
    if (!parameter || !isFunction(parameter.parent) || contains(walk.node, parameter)) return [];
    const routine = parameter.parent;
    if (!passCallback(callersOf(routine).calls)) return [];
    // `_.each(xs, …)` is a walk in its own right.
    return callsOf(routine)
      .filter(({ node }) => (callbackLoopOf(node)?.via ?? "method") === "method")
      .flatMap((call) => {
        const argument = call.args?.[parametersOf(routine).indexOf(parameter)];
        const callback = argument && localFunction(argument);
        const target = callback && targetFor(call, routine, frame.target);
        if (!callback?.body || !target) return [];
        const roles = new Map<Path["root"], Role>();
        parametersOf(callback).forEach((own, at) => {
          const role = given[at];
          if (role && role.kind !== "holder") roles.set(bindingOf(own.name) ?? own, role);
        });
        const code = callback.body;
        return {
          node: visit.node,
          code,
          calls: invocationsIn(code),
          frame: { target, roles, seesRoot: true },
        };
      });
  });
}

const ACTIONS = ["remove", "insert"] as const;

/** What a callback does to the collection, behind the call that runs it. */
export function visitorChanges({ node, calls, code, frame }: Visitor, recognizer: Recognizer): Change[] {
  if (!ACTIONS.some((action) => mayPerhapsChange({ calls, frame, recognizer, action }))) return [];
  return changesBy(calls, { code, frame, recognizer }).map((next) => ({
    ...next,
    next,
    node,
    depth: next.depth + 1,
    certainty: "maybe",
  }));
}
