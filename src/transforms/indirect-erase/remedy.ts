import { ts } from "ts-morph";
import { resubscription } from "../../analysis/calls/resubscription.js";
import { mutationSensor } from "../../analysis/calls/array-sensor.js";
import { offeredChanges } from "../../analysis/calls/offered.js";
import type { Change } from "../../analysis/calls/summaries.js";
import { isEverReplaced } from "../../analysis/calls/target.js";
import { guardsAt } from "../../analysis/guards.js";
import { mutationOf } from "../../analysis/mutations.js";
import { ancestors, enclosingRoutine, excerpt, findAll, outsideFunctions } from "../../analysis/syntax.js";
import { spanOf } from "../../rewrite/layout.js";
import { stepBackAfter } from "../../rewrite/step-back-after.js";
import { walkCopy } from "../../rewrite/walk-copy.js";
import type { Fix, NoFix } from "../rule.js";
import type { Hazard } from "./match.js";

/** `_.pull` and `while (xs.includes(x)) …` take an element's duplicates with it. */
const removesAll = ({ site }: Change): boolean =>
  !/^(?:splice|pop)$/.test(mutationOf(site)?.method ?? "") ||
  ancestors(site, enclosingRoutine(site)).some(
    (outer) => ts.isWhileStatement(outer) && /ndexOf|includes/.test(outer.expression.getText()),
  );

export function remedyFor(hazard: Hazard): Fix | NoFix {
  const { walk, target, changes, unsubscription } = hazard;
  const array = excerpt(walk.collection);
  const extent = spanOf(walk.node);
  const removals = changes.filter(({ action }) => action === "remove");
  const callsOut = !!unsubscription && changes.some(({ action }) => action === "invoke");
  // While a turn waits, any other code may add to the array or remove from it.
  const waits = !walk.iteration && findAll(walk.body, ts.isAwaitExpression, outsideFunctions).length > 0;
  const isAddition = ({ action, isMove }: Change): boolean => action === "insert" && !isMove;
  const ownAddition = walk.bound === "live" ? changes.find(isAddition) : undefined;
  const addition =
    ownAddition ??
    (waits && walk.bound === "live" ? offeredChanges(target, mutationSensor).find(isAddition) : undefined);
  const byIndex = removals.find(({ isByIndex }) => isByIndex);
  const skipsRemoved =
    callsOut || waits || removals.some((change) => change.subject !== "current" || removesAll(change));

  const copy =
    addition || byIndex
      ? undefined
      : walkCopy(walk, { isArray: true, skipsRemoved, isReplaceable: isEverReplaced(target) });
  if (copy) {
    // A listener that subscribes another expects, in this loop, to have it called too.
    const losesNewcomers = callsOut && walk.bound === "live" && !!resubscription(target, mutationSensor);
    return { safety: losesNewcomers ? "unsafe" : "repair", form: "snapshot", edits: copy, extent };
  }
  const back = stepBack(hazard, removals, callsOut, !!addition);
  if (back) return { ...back, extent };
  if (addition)
    return {
      whyNoFix: `The loop also visits what ${excerpt(addition.node)} adds to ${array}, which a copy would not hold.`,
    };
  if (byIndex)
    return {
      whyNoFix: `${excerpt(byIndex.node)} removes by index, so a copy would not help, and the index cannot be stepped back here.`,
    };
  const plain = skipsRemoved && walkCopy(walk, { isArray: true });
  // `listeners.map((listener) => listener())` has no result to give for one that has gone.
  if (plain) return { safety: "unsafe", form: "snapshot", edits: plain, extent };
  return { whyNoFix: `The loop uses its index or ${array} in a way that a copy would change.` };
}

function stepBack(
  { walk, changes, culprits, turns }: Hazard,
  removals: Change[],
  callsOut: boolean,
  isAddedTo: boolean,
): Fix | undefined {
  if (!turns) return undefined;
  // The index can follow the removal of one element only, and only if that is the current one.
  if (callsOut || removals.some(({ subject }) => subject !== "current")) return undefined;
  const isGrown = isAddedTo || changes.some(({ action }) => action === "insert");
  if (changes.some(({ action, subject, isMove }) => action === "insert" && (isMove || subject !== "last")))
    return undefined;
  const calls = culprits.map(({ node }) => node);
  const isCertain = culprits.every(({ next, isByIndex }) => isByIndex && next?.certainty === "always");
  const edits = stepBackAfter(calls, walk, turns, isCertain ? "certain" : isGrown ? "slot" : "length");
  // Removing by index on every turn may mean "every other one".
  const isUnconditional = isCertain && calls.some((call) => guardsAt(call, walk.body).length === 0);
  return edits && { safety: isUnconditional ? "unsafe" : "repair", form: "step-back", edits };
}
