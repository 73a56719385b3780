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
import { onlyOf } from "../../analysis/project/shapes.js";
import { excerpt, numberIn } from "../../analysis/project/syntax.js";
import { asStatement, contains, nodesOf, statementsOf } from "../../analysis/project/tree.js";
import { changeBy } from "../../analysis/values/arithmetic.js";
import { reachingValue } from "../../analysis/values/reaching.js";
import { type Edit, insertAt } from "../../rewrite/edit.js";
import { walkCopy } from "../../rewrite/walk-copy.js";
import type { Candidate } from "../requirements/choose.js";
import { snapshotUnmet } from "../requirements/walks.js";

/** Whether the removal is at a variable that starts at the first element and goes up by one in the body. */
export function isTallied({ position, removes, inserts }: Mutation, walk: Walk): boolean {
  const tally = bindingOf(position);
  if (!tally || walk.counter || tally === walk.index || removes !== 1 || inserts !== 0) return false;
  const steps = stepsOf(tally, walk);
  const start = contains(walk.node, tally.declaration)
    ? undefined
    : numberIn(reachingValue(tally, walk.node));
  const step = onlyOf(steps);
  const stepsFirst = step && !ts.isExpression(walk.body) && asStatement(step) === statementsOf(walk.body)[0];
  if (start !== (stepsFirst ? -1 : 0)) return false;
  const amounts = steps.map((one) => changeBy(one)?.amount);
  return amounts.includes(1) && amounts.every((amount) => amount === 1 || amount === -1);
}

const stepsOf = (tally: Binding, { body }: Walk): ts.Node[] =>
  writesWithin(tally, body).map(({ name }) => writerOf(name) ?? name);

/** The copy gives each element once, and the tally stays on the slot that the next one has moved into. */
export function tallyRepair(erasure: Erasure): Candidate {
  const { walk, mutations } = erasure;
  const tally = bindingOf(mutations[0]?.position);
  const later = tally && referencesWithin(tally, { pos: walk.node.end, end: tally.scope.end })[0];
  const unmet =
    snapshotUnmet(walk) ?? (later && `${excerpt(later)} is read after the loop, and would hold less.`);
  const whyNoFix = `Walk a copy of ${excerpt(walk.collection)}, and do not count the elements that are removed.`;
  return { form: "snapshot", unmet, edits: () => (tally && tallyEdits(erasure, tally)) ?? { whyNoFix } };
}

function tallyEdits({ walk, mutations }: Erasure, tally: Binding): Edit[] | undefined {
  if (!mutations.every((one) => isTallied(one, walk) && bindingOf(one.position) === tally)) return undefined;
  // The copy would not follow what others do to the array.
  if (interferenceWith(walk).mayRemove) return undefined;
  const removals = new Set<ts.Node>(nodesOf(mutations));
  const uses = referencesWithin(tally, walk.body).filter((use) => !writerOf(use));
  const bodyPaths = bodyPathsOf(walk, [...removals, ...stepsOf(tally, walk), ...uses])?.continuing;
  const copy = walkCopy(walk, { isArray: true });
  if (!bodyPaths || !copy) return undefined;
  const advances = new Map<ts.Node, number>();
  for (const bodyPath of bodyPaths) {
    const events = bodyPath.events.map(({ node }) => node);
    const advance = events.reduce((sum, node) => sum + (changeBy(node)?.amount ?? 0), 0);
    const at = events.findIndex((node) => removals.has(node));
    const removal = events[at];
    if (advance !== 1 && !(removal && advance === 0)) return undefined;
    if (!removal) continue;
    if ((advances.get(removal) ?? advance) !== advance) return undefined;
    // A later use would see the step back.
    if (events.slice(at + 1).some((node) => !changeBy(node))) return undefined;
    advances.set(removal, advance);
  }
  const stepped = mutations.filter(({ node }) => advances.get(node) === 1);
  return [...copy, ...stepped.map(({ position }) => insertAt((position as ts.Node).end, "--"))];
}
