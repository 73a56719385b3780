// Chooses one rewrite for all the faults of a loop: the first form that is provably right.
import { type Erasure, placeOf } from "../../analysis/erasures.js";
import { shrinks } from "../../analysis/mutations.js";
import { referencesWithin } from "../../analysis/scope.js";
import type { Edit } from "../../rewrite/edit.js";
import { spanOf } from "../../rewrite/layout.js";
import { isIndentedDeeper, statementOf } from "../../rewrite/loop-head.js";
import type { Fix, FormOptions, NoFix } from "../rule.js";
import { linearForm } from "../shared/linear-form.js";
import { callbackRepair, snapshotRepair } from "./copy-repair.js";
import { indexRepair } from "./index-repair.js";
import type { Fault } from "./match.js";
import { earlierRestart, fixedBound, withoutExtraStep } from "./miscounts.js";
import { otherCodeIn } from "./other-code.js";
import type { Repair } from "./repair.js";
import { isTallied, tallyRepair } from "./tally.js";

export function fixFor(erasure: Erasure, faults: Fault[], options: FormOptions): Fix | NoFix {
  const linear = faults.every(({ kind }) => kind !== "neighbour") && linearForm(erasure, "repair", options);
  if (linear) return linear;
  const repair = repairFor(erasure, faults);
  if ("whyNoFix" in repair) return repair;
  const { form, edits, isGuess } = repair;
  const { walk } = erasure;
  if (overlap(edits))
    return { whyNoFix: "The loop is written too tightly to add a statement. Give its body braces." };
  return {
    safety: isGuess ? "unsafe" : "repair",
    form,
    edits,
    extent: spanOf(statementOf(walk) ?? walk.node),
  };
}

function overlap(edits: Edit[]): boolean {
  const sorted = edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
  return sorted.some((edit, position) => edit.start < (sorted[position - 1]?.end ?? 0));
}

function repairFor(erasure: Erasure, faults: Fault[]): Repair | NoFix {
  const { walk, mutations, turns } = erasure;
  const [{ kind }] = faults as [Fault];
  if (kind === "half") return fixedBound(erasure);
  if (kind === "extra-step") return withoutExtraStep(erasure, faults);
  if (kind === "late-restart") return earlierRestart(erasure, faults);
  if (faults.some((fault) => /^(?:half|extra-step|late-restart)$/.test(fault.kind)))
    return { whyNoFix: "The loop removes in several ways, which no one form repairs." };
  if (faults.some(({ removal }) => isTallied(removal, walk))) return tallyRepair(erasure);
  const removesOthers = turns.continuing.some(({ events }) =>
    events.some((event) => placeOf(event, erasure) === "searched"),
  );
  // The other element may lie on either side of the index.
  if (removesOthers) return snapshotRepair(erasure, true);
  const isByValue =
    !walk.counter && mutations.filter(shrinks).every(({ at }) => at === "value" || at === "start");
  const stepped = (): Repair | NoFix => indexRepair(erasure, faults);
  if (!isByValue) {
    const asCallback = (): Repair | undefined => callbackRepair(erasure, faults);
    return (isIndentedDeeper(walk) && asCallback()) || firstOf(stepped, asCallback);
  }
  const overCopy = (): Repair | NoFix => snapshotRepair(erasure, false);
  return mindsOriginal(erasure) ? firstOf(stepped, overCopy) : firstOf(overCopy, stepped);
}

/** The first that works, or else why the preferred one does not. */
function firstOf(preferred: () => Repair | NoFix, other: () => Repair | NoFix | undefined): Repair | NoFix {
  const first = preferred();
  const second = "whyNoFix" in first ? other() : undefined;
  return second && !("whyNoFix" in second) ? second : first;
}

/** Whether the loop uses its index, or may be appended to by code out of sight. */
function mindsOriginal(erasure: Erasure): boolean {
  const { index, body, bound } = erasure.walk;
  const { handsOver, mayRemove } = otherCodeIn(erasure);
  return (
    (!!index && referencesWithin(index, body).length > 0) || (bound === "live" && !!handsOver && !mayRemove)
  );
}
