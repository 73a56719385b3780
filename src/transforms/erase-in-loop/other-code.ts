// What code other than the loop's own statements may do to the array during a turn.
import { ts } from "ts-morph";
import { parameterOf } from "../../analysis/callers.js";
import { arraySensor } from "../../analysis/calls/array-sensor.js";
import { offeredChanges } from "../../analysis/calls/offered.js";
import { isUnsubscription } from "../../analysis/calls/stored-callbacks.js";
import { type Change, invocationsIn } from "../../analysis/calls/summaries.js";
import { type Target, targetOf } from "../../analysis/calls/target.js";
import { frameOf, turnChanges } from "../../analysis/calls/turn-changes.js";
import type { Erasure } from "../../analysis/erasures.js";
import { memo } from "../../analysis/memo.js";
import { isConfined } from "../../analysis/ownership.js";
import { isBindingRoot } from "../../analysis/paths.js";
import { bindingOf } from "../../analysis/scope.js";
import { findAll, outsideFunctions } from "../../analysis/syntax.js";

export interface OtherCode {
  /** What the functions that a turn calls are seen to do. */
  called: Change[];
  /** A turn waits, or runs a callback, while others can reach the array. */
  handsOver: "await" | "callback" | undefined;
  /** Either a called function does so, or one in sight that may run when the turn hands over. */
  mayAdd: boolean;
  mayRemove: boolean;
  target?: Target;
}

const NOTHING: OtherCode = {
  called: [],
  handsOver: undefined,
  mayAdd: false,
  mayRemove: false,
};

export const otherCodeIn = memo(({ walk, mutations }: Erasure): OtherCode => {
  const { collection, node, body } = walk;
  const calls = invocationsIn(body).filter((call) => !mutations.some((own) => own.node === call.node));
  const waits = !walk.routine && findAll(node, isPause, outsideFunctions).length > 0;
  const target = isConfined(bindingOf(collection), node) ? undefined : targetOf(collection, node);
  if (!target || (calls.length === 0 && !waits)) return NOTHING;
  const changes = turnChanges(walk, frameOf(walk, target), arraySensor);
  const called = changes.filter(({ action, depth }) => action !== "invoke" && depth > 0);
  const callsBack =
    changes.some(({ action }) => action === "invoke") || calls.some(({ callee }) => parameterOf(callee));
  const handsOver = waits ? "await" : callsBack ? "callback" : undefined;
  const offered = handsOver && offeredTo(target);
  return {
    called,
    handsOver,
    mayAdd: called.some(({ action }) => action === "insert") || !!offered?.adds,
    mayRemove:
      called.some(({ action }) => action === "remove") ||
      !!offered?.removals.some((change) => isUnsubscription(change, node)),
    target,
  };
});

const isPause = (node: ts.Node): boolean =>
  ts.isAwaitExpression(node) ||
  ts.isYieldExpression(node) ||
  (ts.isForOfStatement(node) && !!node.awaitModifier);

interface Offers {
  adds: boolean;
  removals: Change[];
}

/** A parameter has no functions of its own. */
function offeredTo(target: Target): Offers | undefined {
  const { root, steps } = target;
  const isParameter = steps.length === 0 && isBindingRoot(root) && root.kind === "parameter";
  return isParameter ? undefined : offersAmong(offeredChanges(target, arraySensor));
}

/** Sorted out once for all the loops over one array. */
const offersAmong = memo((changes: readonly Change[]): Offers => ({
  adds: changes.some(({ action }) => action === "insert"),
  removals: changes.filter((change) => isUnsubscription(change, change.node.getSourceFile().endOfFileToken)),
}));
