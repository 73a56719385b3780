// Chooses one rewrite for all the faults of a loop: the first form whose requirements hold.
import { ts } from "ts-morph";
import { effectsOf } from "../../analysis/calls/effects.js";
import { type Event, mayRunTwo } from "../../analysis/collections/body-paths.js";
import {
  type Erasure,
  mutationAt,
  positionOf,
  readsElements,
  swapBeside,
} from "../../analysis/collections/erasures.js";
import { isMove } from "../../analysis/collections/filter-loops.js";
import { shrinks } from "../../analysis/collections/mutations.js";
import { indexUsesIn, variesIn } from "../../analysis/collections/walks.js";
import { isBinary } from "../../analysis/project/operators.js";
import { excerpt, numberIn, unwrap } from "../../analysis/project/syntax.js";
import { asStatement, contains } from "../../analysis/project/tree.js";
import { hasComments } from "../../rewrite/comments.js";
import { type Edit, replace, spanOf } from "../../rewrite/edit.js";
import { isIndentedDeeper, statementOf } from "../../rewrite/loop-head.js";
import { withLimitInHead } from "../../rewrite/loop-limit.js";
import { copied } from "../../rewrite/snapshot.js";
import { removeStatement } from "../../rewrite/statements.js";
import { type Candidate, chooseRepair, type Unmet } from "../requirements/choose.js";
import { decidersOf } from "../requirements/deciders.js";
import { skippingLoopUnmet } from "../requirements/skipping-loop.js";
import type { Fix, FormOptions, NoFix } from "../rule.js";
import { linearForm } from "../shared/linear-form.js";
import { callbackRepair, snapshotRepair } from "./copy-repair.js";
import { indexRepair } from "./index-repair.js";
import type { Fault } from "./match.js";
import { isTallied, tallyRepair } from "./tally.js";

export function fixFor(erasure: Erasure, faults: Fault[], options: FormOptions): Fix | NoFix {
  const { walk } = erasure;
  const unmet = intentUnmet(erasure, faults);
  const linear = unmet ? undefined : linearForm(erasure, "repair", options);
  const otherwise = "The loop removes in a way that no one form repairs.";
  const extent = spanOf(statementOf(walk) ?? walk.node);
  return linear ?? chooseRepair(candidatesFor(erasure, faults), { unmet, otherwise, extent });
}

function intentUnmet(erasure: Erasure, faults: Fault[]): Unmet | undefined {
  const { walk, mutations, bodyPaths, unchangedPaths } = erasure;
  const removals = mutations.filter(shrinks).flatMap((one) => [one.node, swapBeside(one, walk) ?? []].flat());
  const stride = Math.abs(erasure.stride) || 1;
  const unmet = skippingLoopUnmet({ walk, removals, bodyPaths, stride });
  if (unmet) return unmet;
  if (faults.some(({ kind }) => kind === "half")) return "Stopping half way may be meant.";
  if (faults.some(({ kind }) => kind === "late-restart"))
    return "The first element would be visited on every pass.";
  const takesOther = (event: Event): boolean => {
    const [position, { removes }] = [positionOf(event, erasure), mutationAt(event)];
    if (removes === 0) return false;
    if (removes > stride || position === "unknown") return true;
    return typeof position === "number" ? position !== 0 : position === "start" && mayRunTwo(bodyPaths);
  };
  const other = faults.some(({ removal }) => isTallied(removal, walk))
    ? undefined
    : bodyPaths.continuing.flatMap(({ events }) => events).find(takesOther);
  if (other)
    return `${excerpt(other.node)} takes more or other than the element of this iteration, so the skip may be meant.`;
  if (!mutations.some(({ at }) => at === "index")) return undefined;
  const isSameEachTime = (test: ts.Node): boolean => !variesIn(test, walk) && !effectsOf(test).isVolatile;
  const isUnconditional =
    unchangedPaths.length === 0 || decidersOf(removals, walk).tests.every(isSameEachTime);
  return isUnconditional ? 'A removal on every iteration may mean "every other one".' : undefined;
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

/** For a loop that stops half way. */
function fixedBound(erasure: Erasure): Candidate {
  const { walk } = erasure;
  if (!walk.counter && walk.syntax !== "for-in" && !walk.index)
    return { form: "snapshot", edits: () => [copied(walk.collection, true)] };
  const refusal = { whyNoFix: `To take every element, loop while ${excerpt(walk.collection)} is not empty.` };
  if (readsElements(erasure)) return { form: "fixed-bound", edits: () => refusal };
  return { form: "fixed-bound", edits: () => withLimitInHead(walk)?.edits ?? refusal };
}

function withoutExtraStep({ walk, unchangedPaths }: Erasure, faults: Fault[]): Edit[] | NoFix {
  const edits: Edit[] = [];
  for (const { bodyPath, removal, kind } of faults) {
    const extra = bodyPath.moves.find(
      (move) => !unchangedPaths.some(({ moves }) => moves.includes(move)) && contains(walk.body, move),
    );
    const statement = extra && asStatement(extra);
    if (kind !== "extra-step" || !extra || unchangedPaths.length === 0)
      return { whyNoFix: "It is not clear which step is the extra one." };
    if (statement && isMove(statement.expression, walk) && !hasComments(statement))
      edits.push(removeStatement(statement));
    else if (ts.isPostfixUnaryExpression(extra) && unwrap(removal.position ?? extra) === extra)
      edits.push(replace(extra, extra.operand.getText()));
    else return { whyNoFix: "The extra step is part of a larger expression." };
  }
  return edits;
}

function earlierRestart({ walk }: Erasure, faults: Fault[]): Edit[] | NoFix {
  if (faults.some(({ kind }) => kind !== "late-restart") || walk.bound !== "live")
    return { whyNoFix: "Restart at -1, and read the length again." };
  const startIn = (move: ts.Node): ts.Expression[] =>
    isBinary(move, "=") && numberIn(move.right) !== undefined ? [move.right] : [];
  const starts = new Set(faults.flatMap(({ bodyPath }) => bodyPath.moves.flatMap(startIn).slice(-1)));
  return [...starts].map((start) => replace(start, String(Number(numberIn(start)) - 1)));
}
