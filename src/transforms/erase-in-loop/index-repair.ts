// Decides whether a loop may be repaired by stepping its index back, and what bounds it then.
import { ts } from "ts-morph";
import { type Erasure, swapBeside } from "../../analysis/collections/erasures.js";
import { interferenceWith } from "../../analysis/collections/interference.js";
import { type Mutation, shrinks } from "../../analysis/collections/mutations.js";
import { isCurrentElement, type Walk } from "../../analysis/collections/walks.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { isRepeater } from "../../analysis/project/routines.js";
import { bindingOf, referencesWithin } from "../../analysis/project/scope.js";
import { excerpt, unwrap } from "../../analysis/project/syntax.js";
import { ancestors, contains, statementsOf } from "../../analysis/project/tree.js";
import { isDeadOutside } from "../../analysis/values/liveness.js";
import { handedOutBy } from "../../analysis/values/places.js";
import { reachingValue } from "../../analysis/values/reaching.js";
import type { Edit } from "../../rewrite/edit.js";
import { withLimitInHead, withMovableLimit } from "../../rewrite/loop-limit.js";
import { asIndexLoop, type IndexLoop, outlivesIteration } from "../../rewrite/step-back.js";
import type { Candidate, Unmet } from "../requirements/choose.js";
import { stepBackUnmet } from "../requirements/walks.js";
import type { NoFix } from "../rule.js";
import type { Fault } from "./match.js";
import { place, type Placement, placementUnmet } from "./placement.js";
import { leavesLimitBehind, stepsBack } from "./steps-back.js";

export function indexRepair(erasure: Erasure, faults: Fault[]): Candidate {
  const { walk } = erasure;
  const placements = faults.map((fault) => place(fault, erasure));
  const obstacle = faults.map(({ removal }) => obstacleTo(removal, walk)).find(Boolean);
  const unmet = obstacle
    ? { whyNoFix: obstacle }
    : (stepBackUnmet(walk) ?? indexUnmet(erasure) ?? placementUnmet(placements, erasure));
  return { form: "step-back", unmet, edits: () => steppedBack(erasure, placements) };
}

function indexUnmet({ walk, bodyPaths }: Erasure): Unmet | undefined {
  const index = walk.counter?.index;
  if (index && bodyPaths.leaving.some(({ events }) => events.length > 0) && !isDeadOutside(index, walk.node))
    return `The loop may end right after a step back, and \`${index.name}\` is read later.`;
  if (mayBeCopy(walk.collection))
    return `${excerpt(walk.collection)} may give a new array each time, and the loop would then never end.`;
  const removal = interferenceWith(walk).called.find(({ action }) => action === "remove");
  return removal && `${excerpt(removal.node)} may remove elements too, which the index would not follow.`;
}

function steppedBack(erasure: Erasure, placements: (Placement | NoFix)[]): Edit[] | NoFix {
  const { walk, mutations } = erasure;
  const refusal = placements.find((placement) => "whyNoFix" in placement);
  if (refusal) return refusal;
  const placed = placements as Placement[];
  const { called, mayAdd, mayRemove } = interferenceWith(walk);
  const mayGrow = mayAdd || mutations.some(({ inserts }) => inserts !== 0);
  // An element that is put back at the end would be met again and again.
  const requeues =
    called.some(({ isMove }) => isMove) || mutations.some((append) => putsBack(append, erasure));
  // `forEach` does not go past the length that it started with, so a loop in its place must not either.
  const visitsAppended = !requeues && (walk.bound === "live" || !mayGrow);

  let loop = walk.counter
    ? withWorkableBound(walk, placed, mayGrow)
    : asIndexLoop(walk, visitsAppended, mayRemove);
  if (!loop) {
    const subject = walk.callbackLoop ? `\`${walk.callbackLoop.method}\`` : "loop";
    return { whyNoFix: `This ${subject} cannot become an index loop without changing what its body means.` };
  }
  if ("whyNoFix" in loop) return loop;
  if (walk.counter && walk.bound === "live" && requeues) loop = withLimitInHead(walk) ?? loop;
  if (!loop.limit && walk.bound === "live" && requeues)
    return {
      whyNoFix:
        "The removed element is appended again, so stepping back would never end. Stop at the old length.",
    };
  const steps = stepsBack(placed, erasure, loop);
  return "whyNoFix" in steps ? steps : [...loop.edits, ...steps];
}

/** `xs.push(xs.splice(i, 1)[0])`, or a `push` of the element. */
function putsBack({ node, inserts }: Mutation, { walk, mutations }: Erasure): boolean {
  const [argument] = inserts === 0 ? [] : node.arguments;
  if (!argument) return false;
  if (isCurrentElement(argument, walk)) return true;
  const variable = bindingOf(argument);
  const value = reachingValue(variable, argument) ?? variable?.declaration.parent.parent ?? argument;
  return (
    contains(walk.body, value) && mutations.some((other) => shrinks(other) && contains(value, other.node))
  );
}

function obstacleTo(removal: Mutation, walk: Walk): string | undefined {
  const swap = swapBeside(removal, walk);
  const isUnguarded = swap && guardsAt(swap, walk.body).length <= guardsAt(removal.node, walk.body).length;
  // `const last = xs.pop(); xs[i] = last;`
  if (isUnguarded && swap.end > removal.node.pos)
    return `${excerpt(swap)} puts the last element back when it is the one to remove.`;
  // `later(() => log(i)); xs.splice(i, 1);`
  if (isCapturedBeside(removal, walk))
    return `A function made in the loop keeps \`${walk.index?.name}\`, and would see it step back.`;
  return undefined;
}

/** Whether an iteration that removes may also make a function that keeps that iteration's own index. */
function isCapturedBeside({ node }: Mutation, walk: Walk): boolean {
  const { index, body } = walk;
  if (!index || index.kind === "var" || !contains(walk.routine ?? walk.node, index.declaration)) return false;
  const isOnOtherPath = (use: ts.Node): boolean =>
    ancestors(node, body).some((outer) => {
      if (!ts.isIfStatement(outer) || ancestors(outer, body).some(isRepeater)) return false;
      const [own, other] = contains(outer.thenStatement, node)
        ? [outer.thenStatement, outer.elseStatement]
        : [outer.elseStatement, outer.thenStatement];
      if (!own || !contains(own, node)) return false;
      if (other && contains(other, use)) return true;
      return use.pos >= outer.end && ts.isContinueStatement(statementsOf(own).at(-1) ?? own);
    });
  return referencesWithin(index, body).some((use) => outlivesIteration(use, walk) && !isOnOtherPath(use));
}

/** If `form.getRows()` makes a new array each time, a loop that steps back never ends. */
function mayBeCopy(collection: ts.Expression): boolean {
  const node = unwrap(collection);
  return ts.isCallExpression(node) && node.arguments.length === 0 && !handedOutBy(node);
}

/** A counted loop, with a limit that may be counted down or else none that needs it. */
function withWorkableBound(walk: Walk, placed: Placement[], mayGrow: boolean): IndexLoop | NoFix | undefined {
  const limit = walk.counter?.limit;
  const isKeptUp = walk.bound === "live" || !placed.some(({ fault }) => leavesLimitBehind(fault));
  if (!limit || isKeptUp) return asIndexLoop(walk);
  if (walk.bound === "fixed")
    return {
      whyNoFix: `The loop runs up to ${excerpt(limit)}, and nothing shows whether that should shrink with the array.`,
    };
  const whyNoFix = `${excerpt(limit)} holds the old length, and other code relies on it.`;
  return withMovableLimit(walk, !mayGrow) ?? { whyNoFix };
}
