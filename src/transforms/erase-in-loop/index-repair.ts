// Decides whether a loop may be repaired by stepping its index back, and what bounds it then.
import { ts } from "ts-morph";
import { handedOutBy } from "../../analysis/accessors.js";
import { reachingValue } from "../../analysis/counters.js";
import { type Erasure, mutationAt, swapBeside } from "../../analysis/erasures.js";
import { guardsAt } from "../../analysis/guards.js";
import { type Mutation, shrinks } from "../../analysis/mutations.js";
import { bindingOf, isReference, referencesWithin, writesWithin } from "../../analysis/scope.js";
import {
  ancestors,
  contains,
  excerpt,
  findAll,
  isFunction,
  isLoop,
  statementsOf,
  unwrap,
} from "../../analysis/syntax.js";
import { isCurrentElement, type Walk } from "../../analysis/walks.js";
import { asIndexLoop, outlivesTurn } from "../../rewrite/step-back.js";
import type { NoFix } from "../rule.js";
import { cachedLimit, withWorkableBound } from "./cached-bound.js";
import type { Fault } from "./match.js";
import { otherCodeIn } from "./other-code.js";
import { positionalUse } from "./positions.js";
import { removesOnEveryTurn, type Repair } from "./repair.js";
import { stepsBack } from "./steps-back.js";

export function indexRepair(erasure: Erasure, faults: Fault[]): Repair | NoFix {
  const { walk, mutations } = erasure;
  const obstacle = faults.map(({ removal }) => obstacleTo(removal, walk)).find(Boolean);
  if (obstacle) return { whyNoFix: obstacle };
  const { called, mayAdd, mayRemove } = otherCodeIn(erasure);
  const appends = mutations.filter(({ inserts, at }) => inserts !== 0 && at === "end");
  const requeues =
    (appends.length > 0 && appends.every((append) => requeuesRemoved(append, erasure))) ||
    called.some(({ isMove }) => isMove);
  // `forEach` does not go past the length that it started with, so a loop in its place must not either.
  const visitsAppended =
    walk.bound === "live" ? !requeues : !mayAdd && mutations.every(({ inserts }) => inserts === 0);
  let loop = walk.counter ? withWorkableBound(erasure, faults) : asIndexLoop(walk, visitsAppended, mayRemove);
  if (!loop) {
    const subject = walk.iteration ? `\`${walk.iteration.method}\`` : "loop";
    return { whyNoFix: `This ${subject} cannot become an index loop without changing what its body means.` };
  }
  if ("whyNoFix" in loop) return loop;
  if (walk.counter && walk.bound === "live" && requeues) loop = { ...loop, ...cachedLimit(erasure) };
  const isOpenEnded = !loop.limit && walk.bound === "live";
  // The loop would meet the same element again and again.
  if (isOpenEnded && requeues)
    return {
      whyNoFix:
        "The removed element is appended again, so stepping back would never end. Stop at the old length.",
    };
  const steps = stepsBack(faults, erasure, loop);
  if ("whyNoFix" in steps) return steps;
  const isGuess =
    steps.isGuess ||
    (isOpenEnded && appends.some((append) => mayGoInItsTurn(append, erasure))) ||
    mayBeCopy(walk.collection) ||
    removesOnEveryTurn(erasure) ||
    faults.some(({ kind }) => kind === "neighbour");
  return { form: "step-back", edits: [...loop.edits, ...steps.edits], isGuess };
}

function obstacleTo(removal: Mutation, walk: Walk): string | undefined {
  const positional = positionalUse(removal, walk);
  // `if (i % 2) xs.splice(i, 1)`
  if (positional)
    return `The removal goes by position (${excerpt(positional)}), so stepping back would remove the next element too.`;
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

/** Whether a turn that removes may also make a function that keeps that turn's own index. */
function isCapturedBeside({ node }: Mutation, walk: Walk): boolean {
  const { index, body } = walk;
  if (!index || index.kind === "var" || !contains(walk.routine ?? walk.node, index.declaration)) return false;
  const isOnOtherPath = (use: ts.Node): boolean =>
    ancestors(node, body).some((outer) => {
      if (
        !ts.isIfStatement(outer) ||
        ancestors(outer, body).some((around) => isLoop(around) || isFunction(around))
      )
        return false;
      const [own, other] = contains(outer.thenStatement, node)
        ? [outer.thenStatement, outer.elseStatement]
        : [outer.elseStatement, outer.thenStatement];
      if (!own || !contains(own, node)) return false;
      return (
        (!!other && contains(other, use)) ||
        (use.pos >= outer.end && ts.isContinueStatement(statementsOf(own).at(-1) ?? own))
      );
    });
  return referencesWithin(index, body).some((use) => outlivesTurn(use, walk) && !isOnOtherPath(use));
}

/** If `form.getRows()` makes a new array each time, a loop that steps back never ends. */
function mayBeCopy(collection: ts.Expression): boolean {
  const node = unwrap(collection);
  return ts.isCallExpression(node) && node.arguments.length === 0 && !handedOutBy(node);
}

/** What is made from a removed element and appended may be removed in its turn, without end. */
function mayGoInItsTurn({ node }: Mutation, { walk, turns }: Erasure): boolean {
  const isBesideRemoval = turns.continuing.every(
    ({ events }) => !events.some((event) => event.node === node) || events.map(mutationAt).some(shrinks),
  );
  const isOfTurn = (name: ts.Identifier): boolean => {
    const binding = bindingOf(name);
    return !!binding && (binding === walk.index || writesWithin(binding, walk.node).length > 0);
  };
  const isNew = (value: ts.Expression): boolean =>
    ts.isNewExpression(value) || ts.isCallExpression(value) || ts.isObjectLiteralExpression(value);
  return (
    isBesideRemoval &&
    node.arguments.some((value) => !isNew(unwrap(value)) || findAll(value, isReference).some(isOfTurn))
  );
}

/** `xs.push(xs.splice(i, 1)[0])`, or a `push` of the element or of the constant that it was found to be. */
function requeuesRemoved({ node }: Mutation, { walk, mutations }: Erasure): boolean {
  const [argument] = node.arguments;
  if (!argument || node.arguments.length > 1) return false;
  const value =
    reachingValue(bindingOf(argument), argument) ??
    bindingOf(argument)?.declaration.parent.parent ??
    argument;
  if (
    isCurrentElement(argument, walk) ||
    mutations.some((other) => shrinks(other) && contains(value, other.node) && contains(walk.body, value))
  )
    return true;
  return (
    ts.isLiteralExpression(argument) &&
    guardsAt(node, walk.body).some(
      ({ test }) => ts.isBinaryExpression(test) && test.right.getText() === argument.getText(),
    )
  );
}
