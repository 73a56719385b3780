// The ways in which code sees to the element that moves in, other than by a plain step back or a plain exit.
import { ts } from "ts-morph";
import { invocationsIn } from "../../analysis/calls/summaries.js";
import { distanceOf } from "../../analysis/collections/body-paths.js";
import { accessBy, lengthIn } from "../../analysis/collections/counters.js";
import type { Erasure } from "../../analysis/collections/erasures.js";
import { interferenceWith } from "../../analysis/collections/interference.js";
import { loopsAround } from "../../analysis/collections/long-loops.js";
import type { Mutation } from "../../analysis/collections/mutations.js";
import {
  endsWalk,
  isCurrentElement,
  isWalked,
  mentionsOf,
  type Walk,
} from "../../analysis/collections/walks.js";
import { stoppingResult } from "../../analysis/flow/callback-loops.js";
import { fixedTruth } from "../../analysis/flow/facts.js";
import { equalitiesAt, guardsAt } from "../../analysis/flow/guards.js";
import { conditionOf } from "../../analysis/flow/jumps.js";
import { leadsTo } from "../../analysis/flow/order.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { plainFunction } from "../../analysis/project/functions.js";
import { memo } from "../../analysis/project/memo.js";
import { equalSides, isAssignment, isNot, operandsOf, writerOf } from "../../analysis/project/operators.js";
import {
  enclosingRoutine,
  enclosingStatement,
  isFunction,
  outsideFunctions,
  returnsIn,
} from "../../analysis/project/routines.js";
import {
  type Binding,
  bindingOf,
  isValue,
  referencesWithin,
  resolveValue,
  writesTo,
  writesWithin,
} from "../../analysis/project/scope.js";
import { hasPart } from "../../analysis/project/shapes.js";
import { numberIn, propertyRead, textIn, unwrap } from "../../analysis/project/syntax.js";
import { ancestors, contains, findAll, siblingsOf } from "../../analysis/project/tree.js";
import { changeBy } from "../../analysis/values/arithmetic.js";
import { callersOf } from "../../analysis/values/callers.js";
import { otherTestsInHead } from "../requirements/deciders.js";

const Kind = ts.SyntaxKind;

export function isCompensated(removal: Mutation, erasure: Erasure): boolean {
  const { walk } = erasure;
  // A function of the loop's own moves the index.
  if (walk.counter && isMovedElsewhere(walk.counter.index, walk)) return true;
  // `xs.splice(i, 1); insertAt(xs, i, replacement);`
  if (interferenceWith(walk).called.some(({ action, subject }) => action === "insert" && subject !== "last"))
    return true;
  const branch = branchOf(removal, walk);
  return (
    repeatsUntilSettled(branch, walk) ||
    testsAfter(removal, walk).some(
      // `if (xs.length < before) i--` and `if (xs[i] === job) i++`
      ({ test, moves }) => (moves && mentionsOf(walk, test).length > 0) || isSignal(test, branch),
    ) ||
    endsLoopByLimit(branch, walk) ||
    returnsWhatWasFound(removal, branch, walk) ||
    overwritesNext(removal, branch, walk) ||
    knowsNext(removal, erasure) ||
    leavesOnFindingTwin(removal, branch, walk) ||
    isRefilledByLoop(removal, erasure) ||
    isLastElement(removal, walk)
  );
}

/** The code that runs whenever the removal does. */
function branchOf({ node }: Mutation, { body }: Walk): ts.Node {
  const statement = enclosingStatement(node);
  if (!statement || !contains(body, statement)) return body;
  return siblingsOf(statement) ? statement.parent : statement;
}

/** `while (i < xs.length && isDead(xs[i])) xs.splice(i, 1)` looks at the element that moved in. */
export function isRetested(removal: ts.Node, { walk }: Erasure): boolean {
  const { index } = walk;
  return ancestors(removal, walk.node).some((outer) => {
    const condition = conditionOf(outer);
    if (!index || !condition) return false;
    return (
      referencesWithin(index, condition).some(accessBy) ||
      (condition.kind === Kind.TrueKeyword && referencesWithin(index, outer).some(accessBy))
    );
  });
}

const writersOf = memo(
  (index: Binding): Set<ts.Node> =>
    new Set(
      writesTo(index).flatMap(({ name, value }) =>
        value && numberIn(value) !== undefined ? [] : enclosingRoutine(name),
      ),
    ),
);

/** `const back = () => i--` */
function isMovedElsewhere(index: Binding, { body }: Walk): boolean {
  const writers = writersOf(index);
  return invocationsIn(body).some(({ callee }) => {
    const routine = ts.isIdentifier(callee) ? plainFunction(callee) : undefined;
    return !!routine && writers.has(routine) && !contains(routine, body);
  });
}

/** `while (changed) …`, `if (changed) again()` and `while (xs.length > 0) …` come back for what was skipped. */
function repeatsUntilSettled(branch: ts.Node, walk: Walk): boolean {
  const routine = enclosingRoutine(walk.node);
  const ownCalls = isFunction(routine) ? callersOf(routine).calls : [];
  const conditions = [
    ...ancestors(walk.node, routine).flatMap((outer) => conditionOf(outer) ?? []),
    ...ownCalls
      .filter((call) => contains(routine, call) && call.pos >= walk.node.end)
      .flatMap((call) => guardsAt(call).flatMap(({ test, holds }) => (holds ? test : []))),
  ];
  return conditions.some((condition) => {
    const flag = bindingOf(condition);
    if (flag) return writesWithin(flag, branch).length > 0;
    return operandsOf(condition, "&&").some((test) => {
      const length = propertyRead(comparedWithNothing(test) ?? test);
      return length?.name === "length" && isWalked(length.object, walk);
    });
  });
}

/** `x` in `!x`, `x > 0`, `x === -1` and `x !== null`. */
function comparedWithNothing(test: ts.Expression): ts.Expression | undefined {
  if (isNot(test)) return unwrap(test.operand);
  if (!ts.isBinaryExpression(test) || isAssignment(test)) return undefined;
  const right = unwrap(test.right);
  const isNothing =
    Math.abs(numberIn(right) ?? NaN) <= 1 ||
    (fixedTruth(right) !== undefined && numberIn(right) === undefined);
  return isNothing ? unwrap(test.left) : undefined;
}

/** The tests that run after the removal and decide whether the index moves or the walk ends. */
function testsAfter({ node }: Mutation, walk: Walk): { test: ts.Expression; moves: boolean }[] {
  const { index, body, counter } = walk;
  const isExit = (part: ts.Node): boolean => endsWalk(part, walk) && !ts.isThrowStatement(part);
  const moves = counter && index ? writesWithin(index, body).map(({ name }) => name) : [];
  const inBody = [...moves, ...findAll(body, isExit, outsideFunctions)].flatMap((act) =>
    guardsAt(act, body)
      .filter(({ test }) => test.pos >= node.end)
      .map(({ test }) => ({ test, moves: ts.isIdentifier(act) })),
  );
  return [...inBody, ...otherTestsInHead(walk).map((test) => ({ test, moves: false }))];
}

/** `removed = xs.splice(i, 1)[0]` or `hits++`, and then `if (removed)` or `hits > 0`. */
function isSignal(test: ts.Expression, branch: ts.Node): boolean {
  const subject = comparedWithNothing(test) ?? test;
  const raises = (part: ts.Node): boolean => {
    const change = changeBy(part);
    if (!change || change.amount < 0 || !sameExpression(change.target, subject)) return false;
    // The paths of a plain flag are known exactly.
    return !(isAssignment(part) && bindingOf(subject) && fixedTruth(part.right) !== undefined);
  };
  return hasPart(branch, raises);
}

/** `count = 0`, where the loop runs up to `count`. */
function endsLoopByLimit(branch: ts.Node, { counter }: Walk): boolean {
  const limit = bindingOf(counter?.limit);
  return (
    !!limit &&
    writesWithin(limit, branch).some(
      ({ value }) => numberIn(value) !== undefined || bindingOf(value) === counter?.index,
    )
  );
}

/** `return job` and `return xs.splice(i, 1).length` are meant to stop a `find` or a `some`. */
function returnsWhatWasFound({ node }: Mutation, branch: ts.Node, walk: Walk): boolean {
  if (stoppingResult(walk.callbackLoop?.method ?? "") !== "truthy") return false;
  const results = ts.isExpression(branch) ? [branch] : returnsIn(branch).map(({ expression }) => expression);
  return results.some(
    (result) =>
      !!result && result.end >= node.end && (isCurrentElement(result, walk) || contains(result, node)),
  );
}

/** `xs.splice(i, 1); xs[i] = -xs[i];` takes the next element in hand itself. */
function overwritesNext(removal: Mutation, branch: ts.Node, walk: Walk): boolean {
  const uses =
    walk.index && removal.at === "index"
      ? referencesWithin(walk.index, { pos: removal.node.end, end: branch.end })
      : [];
  return uses.some((use) => {
    const slot = accessBy(use);
    return !!slot && !!writerOf(slot) && isCurrentElement(slot, walk);
  });
}

/** Nothing follows the element at `xs.length - 1`. */
const isLastElement = ({ node }: Mutation, walk: Walk): boolean =>
  equalitiesAt(node, walk.body).some(([side, other]) => {
    const length = walk.index && bindingOf(side) === walk.index ? lengthIn(other, other) : undefined;
    return length?.offset === -1 && isWalked(length.collection, walk);
  });

/** The tests have asked about the next element by itself, or every iteration folds its own element into that. */
function knowsNext({ node }: Mutation, { walk, bodyPaths, unchangedPaths }: Erasure): boolean {
  const isNext = (part: ts.Expression): boolean => {
    const slot = resolveValue(part);
    return (
      ts.isElementAccessExpression(slot) &&
      isWalked(slot.expression, walk) &&
      distanceOf(slot.argumentExpression, walk, 0) === bodyPaths.cursor + 1
    );
  };
  if (unchangedPaths.length === 0)
    return findAll(walk.body, isValue).some((part) => isNext(part) && writerOf(part));
  return guardsAt(node, walk.body).some(({ test, holds }) => {
    const values = findAll(test, isValue);
    const asksForKind =
      (holds && ts.isCallExpression(test)) || equalSides(test, holds).some(([side]) => textIn(side));
    return asksForKind && values.some(isNext) && !values.some((part) => isCurrentElement(part, walk));
  });
}

/** `xs.splice(i, 1); for (const part of parts) xs.splice(i++, 0, part);` is taken to have a part. */
const isRefilledByLoop = ({ node }: Mutation, { walk, mutations }: Erasure): boolean =>
  mutations.some(
    (other) =>
      other.removes === 0 &&
      other.at === "index" &&
      loopsAround(other.node, walk.node).length > 0 &&
      leadsTo(node, other.node),
  );

/** `for (…) if (others[j] === job) { others.splice(j, 1); return; }`: the list beside this one is taken to have it too. */
const leavesOnFindingTwin = ({ node }: Mutation, branch: ts.Node, walk: Walk): boolean =>
  findAll(branch, (jump) => jump.pos >= node.end && endsWalk(jump, walk), outsideFunctions).some((jump) => {
    const [search] = loopsAround(jump, branch);
    const sought = equalitiesAt(node, walk.body).map(([side]) => side);
    return (
      !!search && equalitiesAt(jump, search).some(([side]) => sought.some((one) => sameExpression(one, side)))
    );
  });
