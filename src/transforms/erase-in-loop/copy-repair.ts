// Decides whether a loop may be repaired by walking a copy.
import type { ts } from "ts-morph";
import { isEverReplaced } from "../../analysis/calls/target.js";
import { type BodyPath, mayRunTwo } from "../../analysis/collections/body-paths.js";
import { accessOf } from "../../analysis/collections/entries.js";
import { type Erasure, mutationAt } from "../../analysis/collections/erasures.js";
import { interferenceWith } from "../../analysis/collections/interference.js";
import { lookupIn, type Mutation, shrinks } from "../../analysis/collections/mutations.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { thisHolder } from "../../analysis/project/expression-key.js";
import { bindingOf } from "../../analysis/project/scope.js";
import { hasPart, isUsed, isUsedIn } from "../../analysis/project/shapes.js";
import { excerpt, isThis } from "../../analysis/project/syntax.js";
import { contains } from "../../analysis/project/tree.js";
import type { Edit } from "../../rewrite/edit.js";
import { indexGuard, unsignedIndex } from "../../rewrite/index-guard.js";
import { isRereadable, selfAsCollection, withoutLastParameter } from "../../rewrite/loop-head.js";
import { shiftedIndex } from "../../rewrite/shifted-index.js";
import { copied } from "../../rewrite/snapshot.js";
import { callInLoop } from "../../rewrite/step-back-after.js";
import { walkCopy } from "../../rewrite/walk-copy.js";
import type { Candidate } from "../requirements/choose.js";
import { snapshotUnmet, stepBackUnmet } from "../requirements/walks.js";
import type { NoFix } from "../rule.js";
import type { Fault } from "./match.js";

/** For removals by value, which need no index. */
export const snapshotRepair = (erasure: Erasure, removesOthers: boolean): Candidate => ({
  form: "snapshot",
  unmet: snapshotUnmet(erasure.walk),
  edits: () => snapshotEdits(erasure, removesOthers),
});

function snapshotEdits({ walk, bodyPaths, mutations }: Erasure, removesOthers: boolean): Edit[] | NoFix {
  const { mayRemove, target } = interferenceWith(walk);
  // `xs.splice(i, 1)` would miss.
  if (mutations.some(({ at }) => at === "index"))
    return { whyNoFix: "The loop removes both by index and by value, which no one form repairs." };
  const skipsRemoved = removesOthers || mayRemove;
  const isReplaceable = skipsRemoved && !!target && isEverReplaced(target);
  const copy = walkCopy(walk, { isArray: true, skipsRemoved, isReplaceable });
  if (!copy)
    return {
      whyNoFix: `Walk a copy of ${excerpt(walk.collection)}, and pass over the elements that have left it meanwhile.`,
    };
  // A second hit in one iteration finds nothing, and `splice(-1, 1)` would take the last element.
  // If it finds a duplicate, that one's own iteration finds nothing.
  const unchecked = mayRunTwo(bodyPaths) ? mutations.filter(isUnchecked) : [];
  const guards = unchecked.map((removal) => indexGuard(removal) ?? unsignedIndex(removal));
  if (guards.includes(undefined))
    return { whyNoFix: "The removal can run twice in one iteration, and cannot be guarded." };
  return [...copy, ...guards.flatMap((edits) => edits ?? [])];
}

function isUnchecked({ position, node }: Mutation): boolean {
  const variable = bindingOf(position);
  const checksIt = (test: ts.Node): boolean =>
    variable ? isUsedIn(variable, test) : hasPart(test, (part) => accessOf(part)?.family === "list");
  return !!position && !!lookupIn(position) && !guardsAt(node).some(({ test }) => checksIt(test));
}

/** For a callback that cannot become the body of an index loop. */
export function callbackRepair(erasure: Erasure, faults: Fault[]): Candidate[] {
  const { walk, mutations, bodyPaths } = erasure;
  if (!walk.routine || faults.some(({ kind, excess }) => kind !== "skip" || excess !== 1)) return [];
  const { mayAdd, mayRemove } = interferenceWith(walk);
  // The count would miss a removal.
  const removesTwo = ({ events }: BodyPath): boolean => events.map(mutationAt).filter(shrinks).length > 1;
  if (mayRemove || bodyPaths.continuing.some(removesTwo)) return [];
  if (contains(walk.node, walk.routine)) return [{ form: "snapshot", edits: () => overCopy(erasure) }];
  // The length must show that the element went, and nothing else.
  if (mayAdd || mutations.some(({ inserts }) => inserts !== 0)) return [];
  return [{ form: "step-back", unmet: stepBackUnmet(walk), edits: () => callInLoop(walk) }];
}

/** Goes over a copy, and counts what has been removed. */
function overCopy({ walk, mutations }: Erasure): Edit[] | undefined {
  const { collection, self, callbackLoop, body } = walk;
  const hasOtherThis = hasPart(collection, (part) => isThis(part) && thisHolder(part) !== thisHolder(body));
  const isSpellable =
    isRereadable(collection) && !hasOtherThis && self?.name !== collection.getText().split(".")[0];
  // The third parameter would be the copy.
  if (isUsed(self) && !isSpellable) return undefined;
  const spelled = selfAsCollection(walk);
  const shifted = spelled && shiftedIndex(walk, mutations, true);
  if (!shifted) return undefined;
  const edits = [...shifted, ...spelled, copied(collection, callbackLoop?.via !== "borrowed")];
  if (!self || spelled.length === 0) return edits;
  const unused = withoutLastParameter(self.declaration);
  return unused && [...edits, unused];
}
