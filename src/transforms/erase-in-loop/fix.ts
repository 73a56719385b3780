// Chooses one rewrite for all the faults of a loop: the first form whose requirements hold.
import type { ts } from "ts-morph";
import { effectsOf } from "../../analysis/calls/effects.js";
import { type Event, mayRunTwo } from "../../analysis/collections/body-paths.js";
import { type Erasure, mutationAt, positionOf, swapBeside } from "../../analysis/collections/erasures.js";
import { shrinks } from "../../analysis/collections/mutations.js";
import { indexUsesIn, variesIn } from "../../analysis/collections/walks.js";
import { isReference } from "../../analysis/project/scope.js";
import { excerpt } from "../../analysis/project/syntax.js";
import { findAll } from "../../analysis/project/tree.js";
import { spanOf } from "../../rewrite/layout.js";
import { isIndentedDeeper, statementOf } from "../../rewrite/loop-head.js";
import { type Candidate, chooseRepair, type Unmet } from "../requirements/choose.js";
import { decidersOf } from "../requirements/deciders.js";
import { skippingLoopUnmet } from "../requirements/skipping-loop.js";
import type { Fix, FormOptions, NoFix } from "../rule.js";
import { linearForm } from "../shared/linear-form.js";
import { callbackRepair, snapshotRepair } from "./copy-repair.js";
import { indexRepair } from "./index-repair.js";
import type { Fault } from "./match.js";
import { earlierRestart, fixedBound, withoutExtraStep } from "./miscounts.js";
import { isTallied, tallyRepair } from "./tally.js";

export function fixFor(erasure: Erasure, faults: Fault[], options: FormOptions): Fix | NoFix {
  const { walk } = erasure;
  const unmet = intentUnmet(erasure, faults);
  const linear = unmet ? undefined : linearForm(erasure, "repair", options);
  return (
    linear ??
    chooseRepair(candidatesFor(erasure, faults), {
      unmet,
      otherwise: "The loop removes in a way that no one form repairs.",
      extent: spanOf(statementOf(walk) ?? walk.node),
    })
  );
}

function intentUnmet(erasure: Erasure, faults: Fault[]): Unmet | undefined {
  const { walk, mutations, bodyPaths, stride, unchangedPaths } = erasure;
  const removals = mutations
    .filter(shrinks)
    .flatMap((removal) => [removal.node, swapBeside(removal, walk) ?? []].flat());
  const unmet = skippingLoopUnmet({ walk, removals, bodyPaths, stride: Math.abs(stride) || 1 });
  if (unmet) return unmet;
  if (faults.some(({ kind }) => kind === "half")) return { why: "Stopping half way may be meant." };
  if (faults.some(({ kind }) => kind === "late-restart"))
    return { why: "The first element would be visited on every pass." };
  const takesOther = (event: Event): boolean => {
    const [position, { removes }] = [positionOf(event, erasure), mutationAt(event)];
    return (
      removes !== 0 &&
      ((typeof position === "number" && position !== 0) ||
        position === "unknown" ||
        (position === "start" && mayRunTwo(bodyPaths)) ||
        removes > (Math.abs(stride) || 1))
    );
  };
  const other = faults.some(({ removal }) => isTallied(removal, walk))
    ? undefined
    : bodyPaths.continuing.flatMap(({ events }) => events).find(takesOther);
  if (other)
    return {
      why: `${excerpt(other.node)} takes more or other than the element of this iteration, so the skip may be meant.`,
    };
  const isByIndex = mutations.some(({ at }) => at === "index");
  const { tests } = decidersOf(removals, walk);
  const isOfIteration = (part: ts.Node): boolean => isReference(part) && variesIn(part, walk);
  if (
    isByIndex &&
    (unchangedPaths.length === 0 ||
      tests.every((test) => findAll(test, isOfIteration).length === 0 && !effectsOf(test).isVolatile))
  )
    return { why: 'A removal on every iteration may mean "every other one".' };
  return undefined;
}

function candidatesFor(erasure: Erasure, faults: Fault[]): Candidate[] {
  const { walk, mutations, bodyPaths } = erasure;
  const [{ kind }] = faults as [Fault];
  if (kind === "half") return [fixedBound(erasure)];
  if (kind === "extra-step") return [{ form: "step-back", edits: () => withoutExtraStep(erasure, faults) }];
  if (kind === "late-restart") return [{ form: "step-back", edits: () => earlierRestart(erasure, faults) }];
  if (faults.some((fault) => /^(?:half|extra-step|late-restart)$/.test(fault.kind))) return [];
  if (faults.some(({ removal }) => isTallied(removal, walk))) return [tallyRepair(erasure)];

  const removesOthers = bodyPaths.continuing.some(({ events }) =>
    events.some((event) => positionOf(event, erasure) === "searched"),
  );
  // The other element may lie on either side of the index.
  if (removesOthers) return [snapshotRepair(erasure, true)];

  const stepped = indexRepair(erasure, faults);
  if (walk.counter || mutations.filter(shrinks).some(({ at }) => at !== "value" && at !== "start")) {
    const asCallback = callbackRepair(erasure, faults);
    return isIndentedDeeper(walk) ? [...asCallback, stepped] : [stepped, ...asCallback];
  }
  const copy = snapshotRepair(erasure, false);
  const usesIndex = indexUsesIn(walk).length > 0;
  return usesIndex ? [stepped, copy] : [copy, stepped];
}
