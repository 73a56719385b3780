// What code other than a loop's own statements may do to the walked array during an iteration.
import { ts } from "ts-morph";
import type { Change } from "../calls/changes.js";
import { effectsOf } from "../calls/effects.js";
import { builtinCall } from "../calls/pure-builtins.js";
import { calleesOf, type Invocation } from "../calls/resolve.js";
import { type Frame, isCurrent, roleOf } from "../calls/roles.js";
import { invocationsIn } from "../calls/summaries.js";
import { isEverReplaced, type Target } from "../calls/target.js";
import { memo } from "../project/memo.js";
import { isPause, outsideFunctions } from "../project/routines.js";
import { bindingOf } from "../project/scope.js";
import type { MethodCall } from "../project/syntax.js";
import { findAll } from "../project/tree.js";
import { aliasesOf } from "../values/aliases.js";
import { callersOf, isLedToFrom, parameterOf } from "../values/callers.js";
import { isConfined, isExposed } from "../values/escape.js";
import { isBindingRoot, lastName, writtenPath } from "../values/paths.js";
import { aliasedCall, isUnsummarised } from "./aliased-calls.js";
import { arrayRecognizer, mutationRecognizer } from "./array-recognizer.js";
import { bodyChanges, ownFrameOf, unlistedAdder } from "./body-changes.js";
import { changesElsewhere } from "./changes-elsewhere.js";
import { mutationOf } from "./mutations.js";
import { isUnsubscription } from "./stored-callbacks.js";
import type { Walk } from "./walks.js";

export interface Interference {
  /** What the functions that an iteration calls are seen to do. */
  called: Change[];
  /** An `await`, a `yield`, or a call that the summaries do not follow, after which something may be added. */
  openTo?: ts.Node;
  /** The same, or a called function adds, or any code out of sight is handed the array's owner or an element. */
  mayAdd: boolean;
  mayRemove: boolean;
  /** The array's name may come to stand for another array. */
  mayReplace: boolean;
  target?: Target;
}

const NONE: Interference = { called: [], mayAdd: false, mayRemove: false, mayReplace: false };

export const interferenceWith = memo((walk: Walk): Interference => {
  const { collection, node, body } = walk;
  const frame = isConfined(bindingOf(collection), node) ? undefined : ownFrameOf(walk);
  if (!frame) return NONE;
  const { target } = frame;
  const changes = bodyChanges(walk, frame, arrayRecognizer);
  const called = changes.filter(({ action, depth }) => action !== "invoke" && depth > 0);

  const [pause] = walk.routine ? [] : findAll(node, isPause, outsideFunctions);
  const stored = changes.find(({ action }) => action === "invoke")?.node;
  const given = invocationsIn(body).some(({ callee }) => parameterOf(callee));
  const isOpen = !!pause || !!stored || given;
  const mayCallBack = isOpen || invocationsIn(body).some((call) => leavesSight(call, frame));

  // A parameter has no functions of its own, but its caller may have any.
  const isForeign =
    isBindingRoot(target.root) && target.root.kind === "parameter" && target.steps.length === 0;
  const elsewhere = mayCallBack && !isForeign ? changesElsewhere(target, mutationRecognizer) : [];
  const adders = elsewhere.filter(({ action }) => action === "insert").map((change) => change.node);
  const isFilledElsewhere =
    adders.length === 0 && aliasesOf(collection).escapes.length + Number(aliasesOf(collection).isForeign) > 0;
  const callbackMayAdd =
    mayCallBack && (isForeign || isFilledElsewhere ? isOpen : mayRunFromCallback(adders));
  // Properties of the array's own name are left to the summaries, which tell their owners apart.
  const addsUnseen = ({ node: call, receiver }: MethodCall): boolean =>
    mutationOf(call)?.inserts !== 0 &&
    (!!bindingOf(receiver) || nameOf(receiver) !== target.name) &&
    isUnsummarised(call, walk, changes);
  const openTo =
    (pause && adders.length > 0 ? pause : callbackMayAdd ? stored : undefined) ??
    unlistedAdder(walk, frame, mutationRecognizer, changes) ??
    (callbackMayAdd ? undefined : aliasedCall(walk, collection, ["push", "unshift", "splice"], addsUnseen));

  return {
    called,
    openTo,
    mayAdd: !!openTo || callbackMayAdd || called.some(({ action, isMove }) => action === "insert" && !isMove),
    mayRemove:
      called.some(({ action }) => action === "remove") ||
      (isOpen && elsewhere.some((change) => isUnsubscription(change, node))),
    mayReplace:
      isEverReplaced(target) &&
      (isOpen || effectsOf(body, [], calleesOf).stores.some((store) => nameOf(store) === target.name)),
    target,
  };
});

const nameOf = (place: ts.Expression): string | undefined => {
  const path = writtenPath(place);
  return path && lastName(path);
};

/** `entity.update()` or `tick(this)`, with no such function in sight. */
function leavesSight({ node, callee, receiver, args = [] }: Invocation, frame: Frame): boolean {
  const isHanded =
    (!!receiver && isCurrent(roleOf(receiver, frame))) ||
    args.some((value) => roleOf(value, frame)?.kind === "holder");
  return (
    isHanded && !mutationOf(node) && !builtinCall(node as ts.CallExpression) && calleesOf(callee).length === 0
  );
}

/** Whether a callback may get to one of these places: it is in sight and does, or callers elsewhere can supply one. */
const mayRunFromCallback = (places: readonly ts.Node[]): boolean =>
  isLedToFrom(
    places,
    (routine) => callersOf(routine).isUsedAsValue || (routine.parameters.length > 0 && isExposed(routine)),
  );
