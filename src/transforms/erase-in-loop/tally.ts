// A `for…of` or `forEach` that counts its own position:
//
//   let i = 0;                                  let i = 0;
//   for (const job of jobs) {              →    for (const job of jobs.slice()) {
//     if (job.done) jobs.splice(i, 1);            if (job.done) jobs.splice(i--, 1);
//     i++;                                        i++;
//   }                                           }
import { ts } from "ts-morph";
import { bodyPathsOf } from "../../analysis/collections/body-paths.js";
import type { Erasure } from "../../analysis/collections/erasures.js";
import { interferenceWith } from "../../analysis/collections/interference.js";
import type { Mutation } from "../../analysis/collections/mutations.js";
import type { Walk } from "../../analysis/collections/walks.js";
import { writerOf } from "../../analysis/project/operators.js";
import { type Binding, bindingOf, referencesWithin, writesWithin } from "../../analysis/project/scope.js";
import { excerpt, numberIn } from "../../analysis/project/syntax.js";
import { asStatement, contains, nodesOf, statementsOf } from "../../analysis/project/tree.js";
import { changeBy } from "../../analysis/values/arithmetic.js";
import { reachingValue } from "../../analysis/values/reaching.js";
import { type Edit, insertAt } from "../../rewrite/edit.js";
import { walkCopy } from "../../rewrite/walk-copy.js";
import type { Candidate } from "../requirements/choose.js";
import { snapshotUnmet } from "../requirements/snapshot.js";
import type { NoFix } from "../rule.js";

/** Whether the removal is at a variable that starts at the first element and goes up by one in the body. */
export function isTallied({ position, removes, inserts }: Mutation, walk: Walk): boolean {
  const tally = bindingOf(position);
  if (!tally || walk.counter || tally === walk.index || removes !== 1 || inserts !== 0) return false;
  const steps = stepsOf(tally, walk);
  const start = contains(walk.node, tally.declaration)
    ? undefined
    : numberIn(reachingValue(tally, walk.node));
  const stepsFirst =
    steps.length === 1 &&
    !ts.isExpression(walk.body) &&
    asStatement(steps[0] as ts.Node) === statementsOf(walk.body)[0];
  return (
    start === (stepsFirst ? -1 : 0) &&
    steps.some((step) => changeBy(step)?.amount === 1) &&
    steps.every((step) => Math.abs(changeBy(step)?.amount ?? NaN) === 1)
  );
}

const stepsOf = (tally: Binding, { body }: Walk): ts.Node[] =>
  writesWithin(tally, body).map(({ name }) => writerOf(name) ?? name);

/** The copy gives each element once, and the tally stays on the slot that the next one has moved into. */
export function tallyRepair(erasure: Erasure): Candidate {
  const { walk, mutations } = erasure;
  const tally = bindingOf(mutations[0]?.position);
  const later = tally && referencesWithin(tally, { pos: walk.node.end, end: tally.scope.end })[0];
  const unmet =
    snapshotUnmet(walk) ??
    (later && { why: `${excerpt(later)} is read after the loop, and would hold less.` });
  return { form: "snapshot", unmet, edits: () => tallyEdits(erasure) };
}

function tallyEdits(erasure: Erasure): Edit[] | NoFix {
  const { walk, mutations } = erasure;
  const tally = bindingOf(mutations[0]?.position);
  const refusal = {
    whyNoFix: `Walk a copy of ${excerpt(walk.collection)}, and do not count the elements that are removed.`,
  };

  if (
    !tally ||
    !mutations.every((removal) => isTallied(removal, walk) && bindingOf(removal.position) === tally)
  )
    return refusal;
  // The copy would not follow what others do to the array.
  if (interferenceWith(walk).mayRemove) return refusal;
  const removals = new Set<ts.Node>(nodesOf(mutations));
  const uses = referencesWithin(tally, walk.body).filter((use) => !writerOf(use));
  const bodyPaths = bodyPathsOf(walk, [...removals, ...stepsOf(tally, walk), ...uses])?.continuing;
  const copy = walkCopy(walk, { isArray: true });
  if (!bodyPaths || !copy) return refusal;
  const advances = new Map<ts.Node, number>();
  for (const bodyPath of bodyPaths) {
    const events = bodyPath.events.map(({ node }) => node);
    const advance = events.reduce((sum, node) => sum + (changeBy(node)?.amount ?? 0), 0);
    const at = events.findIndex((node) => removals.has(node));
    const removal = events[at];
    if (removal ? (advances.get(removal) ?? advance) !== advance || ![0, 1].includes(advance) : advance !== 1)
      return refusal;
    // A later use would see the step back.
    if (removal && events.slice(at + 1).some((node) => !changeBy(node))) return refusal;
    if (removal) advances.set(removal, advance);
  }
  const steps = mutations.flatMap(({ node, position }) =>
    advances.get(node) === 1 ? [insertAt((position as ts.Node).end, "--")] : [],
  );
  return [...copy, ...steps];
}
