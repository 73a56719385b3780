// What one iteration of a walk does to the walked collection, directly and through calls.
import { ts } from "ts-morph";
import { arrays } from "../../models/lists/arrays.js";
import type { Change, Recognizer } from "../calls/changes.js";
import { isBlocked, isRuledOut, settingsAt } from "../calls/conditions.js";
import { framesEntered } from "../calls/frames.js";
import { calleesOf, callOf, callsOf, type Invocation } from "../calls/resolve.js";
import { ELEMENT, type Frame, isCurrent, isLead, type Role, roleOf } from "../calls/roles.js";
import { changesBy, invocationsIn } from "../calls/summaries.js";
import { type Target, targetOf } from "../calls/target.js";
import { callbackLoopOf, runsInPlace } from "../flow/callback-loops.js";
import { thisHolder } from "../project/expression-key.js";
import { fileIndex } from "../project/file-index.js";
import { localFunction } from "../project/functions.js";
import { memo } from "../project/memo.js";
import { isBinary } from "../project/operators.js";
import { bodyOf, enclosingRoutine } from "../project/routines.js";
import {
  type Binding,
  bindingOf,
  isConstant,
  resolveValue,
  type Write,
  writesWithin,
} from "../project/scope.js";
import { isThis, methodCall } from "../project/syntax.js";
import { findAll, nodesOf } from "../project/tree.js";
import { parameterOf } from "../values/callers.js";
import { isNewArray } from "../values/escape.js";
import type { Path } from "../values/paths.js";
import { isPlaceholder } from "../values/places.js";
import { mayChange, mayChangeAtAll } from "./may-change.js";
import type { Action } from "./named-changes.js";
import { isByReference, type Walk, walksOf } from "./walks.js";

/** A walk whose callback is a method or an import: `xs.forEach(this.remove, this)`. */
const walkByReference = memo((node: ts.CallExpression): Walk | undefined => {
  const callbackLoop = callbackLoopOf(node);
  if (!callbackLoop || walksOf(node).length > 0 || /Right|Last|reduce/.test(callbackLoop.method))
    return undefined;
  const { collection, callback: body } = callbackLoop;
  return { node, syntax: "callback", collection, direction: "forward", bound: "cached", body, callbackLoop };
});

/** Inner loops come first: of two loops around one call, the inner one speaks. */
export const forwardWalks = memo((file: ts.SourceFile): readonly Walk[] => {
  const { loops } = fileIndex(file);
  const calls = fileIndex(file).calls.filter(callbackLoopOf);
  return [
    ...[...loops, ...calls].sort((a, b) => a.pos - b.pos).flatMap(walksOf),
    ...calls.flatMap((call) => walkByReference(call) ?? []),
  ]
    .filter((walk) => walk.direction === "forward")
    .reverse();
});

/** The frame of a walk's own body. In a map, key and value both count as the element. */
export function frameOf(walk: Walk, target: Target, isKeyed = false, outer?: Frame): Frame {
  const roles = new Map<Path["root"], Role>(outer?.roles);
  const frame = { target, roles, seesRoot: outer?.seesRoot ?? true };
  const { element, index, self, routine, callbackLoop } = walk;
  if (element && ts.isArrayBindingPattern(element) && isKeyed) {
    for (const name of findAll(element, ts.isIdentifier)) roles.set(bindingOf(name) ?? name, ELEMENT);
  } else if (element) roles.set(bindingOf(element) ?? element.parent, ELEMENT);
  if (index) roles.set(index, isKeyed ? ELEMENT : { kind: "index" });
  if (self) roles.set(self, { kind: "holder", depth: target.steps.length });
  if (isByReference(walk)) roles.set(walk.node, ELEMENT);
  if (callbackLoop?.via === "jquery" && routine && !ts.isArrowFunction(routine))
    roles.set(thisHolder(walk.body), ELEMENT);
  // Old code reuses one variable for the elements of several loops.
  for (const store of findAll(walk.node, (node) => isBinary(node, "="), runsInPlace)) {
    const { left, right } = store as ts.BinaryExpression;
    const binding = bindingOf(left);
    const isElement = ({ value }: Write): boolean =>
      !!value && (isPlaceholder(value) || isCurrent(roleOf(value, frame)));
    if (binding && isCurrent(roleOf(right, frame)) && writesWithin(binding, walk.node).every(isElement))
      roles.set(binding, ELEMENT);
  }
  return frame;
}

export const callsOfBody = (walk: Walk): Invocation[] =>
  isByReference(walk) ? [callOf(walk.body as ts.Expression)] : invocationsIn(walk.body);

/** The quick look that may spare a walk its `bodyChanges`. */
export const bodyMayChange = (walk: Walk, frame: Frame, recognizer: Recognizer, action: Action): boolean =>
  mayChange({ calls: callsOfBody(walk), frame, recognizer, action });

export function bodyChanges(walk: Walk, frame: Frame, recognizer: Recognizer): Change[] {
  const { body } = walk;
  const changes = changesBy(callsOfBody(walk), { code: body, frame, recognizer });
  if (changes.every(({ next }) => !next?.blockers.length)) return changes;
  const settings = settingsBefore(walk, frame);
  return changes.filter(({ next }) => !next || !isBlocked(next.blockers, settings));
}

/**
 * A call that may add, although `changes` do not say so. Summaries leave out what one of many namesakes adds:
 * it is too little for an alarm, but a copy would miss it.
 */
export function unlistedAdder(
  walk: Walk,
  frame: Frame,
  recognizer: Recognizer,
  changes: readonly Change[],
): ts.Node | undefined {
  const listed = new Set(nodesOf(changes.filter(({ action }) => action === "insert")));
  return callsOfBody(walk).find(
    (call) =>
      !listed.has(call.node) && mayChangeAtAll({ calls: [call], frame, recognizer, action: "insert" }),
  )?.node;
}

/** The flags that are set when a walk begins, by its own function or by a call just before it: `this.lock()`. */
export function settingsBefore({ node }: Walk, frame: Frame): Map<string, string[]> {
  const routine = enclosingRoutine(node);
  const code = bodyOf(routine);
  const earlier = invocationsIn(code).filter((call) => call.node.end <= node.pos && call.args?.length === 0);
  const viaCalls = earlier.flatMap(({ callee, receiver }) => {
    const [method] = receiver && isThis(receiver) ? calleesOf(callee) : [localFunction(callee)];
    return method?.body ? [...settingsAt(method.body, method.body, frame)] : [];
  });
  return new Map([...viaCalls, ...settingsAt(node, code, frame)]);
}

export const onePerCall = (changes: readonly Change[]): Change[] => [
  ...new Map(changes.toReversed().map((change) => [change.node, change])).values(),
];

/** A walk of a parameter, as each call finds it that may give the function a second way to the same array. */
export const framesFromCallers = memo((walk: Walk): Frame[] => {
  const parameter = parameterOf(walk.collection);
  if (!parameter || !isConstant(bindingOf(walk.collection) as Binding)) return [];
  const frames = callsOf(parameter.routine).flatMap((call) => {
    const argument = call.args?.[parameter.position];
    const target = argument && targetOf(argument, call.node);
    const entered = target ? framesEntered(call, { target, roles: new Map(), seesRoot: true }) : [];
    return entered.flatMap(([routine, frame]) => (routine === parameter.routine ? frame : []));
  });
  return frames
    .filter(({ roles, seesRoot }) => seesRoot || [...roles.values()].filter(isLead).length > 1)
    .filter((frame) => !isRuledOut(walk.node, parameter.routine, frame))
    .map((outer) => frameOf(walk, outer.target, false, outer));
});

/** The frame of a walk of an array; none where the array has no place that other code could name. */
export const ownFrameOf = memo((walk: Walk): Frame | undefined => {
  const target = targetOf(walk.collection, walk.node);
  return target && frameOf(walk, { ...target, maker: makerOf(walk, target) });
});

function makerOf({ collection }: Walk, { name }: Target): ts.Node | undefined {
  const call = name.endsWith(")") ? methodCall(resolveValue(collection)) : undefined;
  const isNew = !!call && (arrays.copy.includes(call.name) || isNewArray(call.node));
  return isNew ? call.node : undefined;
}

/** Only these can change their collection through a call. */
export const callingWalks = (file: ts.SourceFile): Walk[] =>
  forwardWalks(file).filter((walk) => callsOfBody(walk).length > 0);
