import { ts } from "ts-morph";
import type { Change } from "../../analysis/calls/changes.js";
import { isEverReplaced } from "../../analysis/calls/target.js";
import { mayRunTwo } from "../../analysis/collections/body-paths.js";
import { accessBy } from "../../analysis/collections/counters.js";
import { interferenceWith } from "../../analysis/collections/interference.js";
import { mutationOf, mutationsIn, shrinks } from "../../analysis/collections/mutations.js";
import { isWalked, type Walk } from "../../analysis/collections/walks.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { withOffset } from "../../analysis/project/operators.js";
import { enclosingRoutine, isPause, outsideFunctions } from "../../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  isConstant,
  isReference,
  resolveValue,
} from "../../analysis/project/scope.js";
import { hasPart, namesConstant } from "../../analysis/project/shapes.js";
import { excerpt } from "../../analysis/project/syntax.js";
import { ancestors, findAll, nodesOf } from "../../analysis/project/tree.js";
import { variablesBehind } from "../../analysis/values/reaching.js";
import { type Edit, spanOf } from "../../rewrite/edit.js";
import { stepBackAfter } from "../../rewrite/step-back-after.js";
import { walkCopy } from "../../rewrite/walk-copy.js";
import { type Candidate, chooseRepair } from "../requirements/choose.js";
import { skippingLoopUnmet } from "../requirements/skipping-loop.js";
import { snapshotUnmet, stepBackUnmet } from "../requirements/walks.js";
import type { Fix, NoFix } from "../rule.js";
import type { Hazard } from "./match.js";

/** `_.pull` and `while (xs.includes(x)) …` take an element's duplicates with it. */
const removesAll = ({ site }: Change): boolean =>
  !/^(?:splice|pop)$/.test(mutationOf(site)?.method ?? "") ||
  ancestors(site, enclosingRoutine(site)).some(
    (outer) => ts.isWhileStatement(outer) && hasPart(outer.expression, ts.isCallExpression),
  );

/** A step back where nothing went would never end. `splice(at, count)` may take none, and a variable may have got a copy. */
function takesOne({ site }: Change): boolean {
  const { removes, collection } = mutationOf(site) ?? {};
  return removes === 1 && !!collection && (!bindingOf(collection) || namesConstant(collection));
}

/** A parameter that is given another value on the way down, so that another element may go than the loop has named. */
function overwrittenOn(change: Change): Binding | undefined {
  const { next, node } = change;
  const mutation = next ? undefined : mutationOf(node);
  const naming = mutation
    ? [mutation.lookup?.sought ?? mutation.position]
    : (node as ts.CallExpression).arguments;
  const own = [...(naming ?? [])]
    .flatMap((value) => (value ? variablesBehind(value) : []))
    .find((variable) => variable.kind === "parameter" && !isConstant(variable));
  return own ?? (next && overwrittenOn(next));
}

/** `drop(xs, i)` that goes on to `splice(at + offset, 1)` takes its position from the loop's index too. */
function restsOnIndex({ isByIndex, subject, node, site }: Change, { index }: Walk): boolean {
  const isPosition = (name: ts.Identifier): boolean =>
    !accessBy(name) && bindingOf(withOffset(resolveValue(name)).base) === index;
  const isAtSomeIndex = !!index && subject === "other" && mutationOf(site)?.at === "index";
  return !!isByIndex || (isAtSomeIndex && findAll(node, isReference).some(isPosition));
}

export function remedyFor(hazard: Hazard): Fix | NoFix {
  const { walk, target, changes, culprits, unsubscription, bodyPaths } = hazard;
  const removals = changes.filter(({ action }) => action === "remove");
  const callsOut = !!unsubscription && changes.some(({ action }) => action === "invoke");
  const skipsRemoved =
    callsOut ||
    // While an iteration waits, any other code may remove from the array.
    (!walk.callbackLoop && hasPart(walk.body, isPause, outsideFunctions)) ||
    removals.some(
      (change) =>
        change.subject !== "current" || removesAll(change) || (change.next && overwrittenOn(change.next)),
    );
  const byIndex = removals.find((change) => restsOnIndex(change, walk));
  const copy = (skips: boolean) => (): Edit[] | NoFix | undefined =>
    byIndex
      ? {
          whyNoFix: `${excerpt(byIndex.node)} removes by index, so a copy would not help, and the index cannot be stepped back here.`,
        }
      : walkCopy(walk, { isArray: true, skipsRemoved: skips, isReplaceable: isEverReplaced(target) });

  // The index can follow the removal of one element only, and only if that is the current one.
  const stepped = callsOut || removals.some(({ subject }) => subject !== "current") ? [] : stepBack(hazard);
  const snapshot: Candidate = { form: "snapshot", unmet: snapshotUnmet(walk), edits: copy(skipsRemoved) };
  const candidates: Candidate[] = [
    ...(snapshot.unmet ? [...stepped, snapshot] : [snapshot, ...stepped]),
    // `listeners.map((listener) => listener())` has no result to give for one that has gone.
    {
      form: "snapshot",
      unmet:
        snapshotUnmet(walk) ?? "An element that is removed during the walk would still get its iteration.",
      edits: copy(false),
    },
  ];
  const own = mutationsIn(walk.body).find(
    (one) => shrinks(one) && isWalked(one.collection, walk) && !nodesOf(culprits).includes(one.node),
  );
  return chooseRepair(candidates, {
    unmet: own
      ? `${excerpt(own.node)} removes too, and the two removals may rely on each other.`
      : skippingLoopUnmet({ walk, removals: nodesOf(culprits), bodyPaths }),
    otherwise: `The loop uses its index or ${excerpt(walk.collection)} in a way that a copy would change.`,
    extent: spanOf(walk.node),
  });
}

function stepBack({ walk, changes, culprits, bodyPaths }: Hazard): Candidate[] {
  if (
    !bodyPaths ||
    changes.some(({ action, subject, isMove }) => action === "insert" && (isMove || subject !== "last"))
  )
    return [];
  // Two removals in one iteration would step back twice for one element.
  if (mayRunTwo(bodyPaths)) return [];

  const calls = nodesOf(culprits);
  const isCertain = culprits.every(({ next, isByIndex }) => isByIndex && next?.certainty === "always");
  const isGrown = interferenceWith(walk).mayAdd || changes.some(({ action }) => action === "insert");
  const overwritten = culprits.map(({ next }) => next && overwrittenOn(next)).find(Boolean);
  const isUnconditional = isCertain && calls.some((call) => guardsAt(call, walk.body).length === 0);
  return [
    {
      form: "step-back",
      unmet: isUnconditional
        ? 'A removal on every iteration may mean "every other one".'
        : overwritten
          ? `\`${overwritten.name}\` is given another value on the way, so another element may go.`
          : stepBackUnmet(walk),
      edits: () =>
        stepBackAfter(
          calls,
          walk,
          bodyPaths,
          isCertain && !overwritten && culprits.every(takesOne) ? "certain" : isGrown ? "slot" : "length",
        ),
    },
  ];
}
