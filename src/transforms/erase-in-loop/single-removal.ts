// Loops that remove one element at most, and so have no second one to skip.
import { ts } from "ts-morph";
import { isPure } from "../../analysis/calls/effects.js";
import { hasNoTwins } from "../../analysis/collections/contents.js";
import type { Erasure } from "../../analysis/collections/erasures.js";
import { isPause } from "../../analysis/collections/interference.js";
import { fieldOfCurrent } from "../../analysis/collections/searches.js";
import { isWalked, variesIn, type Walk } from "../../analysis/collections/walks.js";
import { runsInPlace } from "../../analysis/flow/callback-loops.js";
import { fixedTruth } from "../../analysis/flow/facts.js";
import type { Guard } from "../../analysis/flow/graph.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { isAssignment, isBinary, isUpdate } from "../../analysis/project/operators.js";
import { enclosingStatement } from "../../analysis/project/routines.js";
import { bindingOf, isReference, writesWithin } from "../../analysis/project/scope.js";
import { contains, findAll, statementsOf } from "../../analysis/project/tree.js";

/** `if (i === chosen) xs.splice(i, 1)` removes one element, and a loop that does nothing else is right. */
export function picksOnePosition({ walk, mutations }: Erasure): boolean {
  const [only, second] = ts.isExpression(walk.body) ? [] : statementsOf(walk.body);
  if (!only || second || !ts.isIfStatement(only) || only.elseStatement || !isPure(only.expression))
    return false;
  return mutations.every(({ node }) =>
    guardsAt(node, walk.body).some(
      ({ test, holds }) =>
        holds &&
        isBinary(test, "===", "==") &&
        [
          [test.left, test.right],
          [test.right, test.left],
        ].some(
          ([side, other]) =>
            !!walk.index &&
            bindingOf(side) === walk.index &&
            !mentionsArray(other as ts.Node, walk) &&
            !variesIn(other as ts.Node, walk),
        ),
    ),
  );
}

/** `if (done) return; … done = true;` lets one removal through, and the loop does nothing after it. */
export function stopsAfterOne({ walk, mutations }: Erasure): boolean {
  const flagsAt = (node: ts.Node): unknown[] =>
    guardsAt(node, walk.body).flatMap(({ test, holds }) => {
      const flag = bindingOf(test);
      const block = enclosingStatement(mutations[0]?.node ?? node)?.parent;
      if (!flag || !block || contains(walk.body, flag.declaration)) return [];
      const writes = writesWithin(flag, walk.body);
      const closes = writes.every(
        ({ name, value }) => contains(block, name) && value && fixedTruth(value) === !holds,
      );
      return writes.length > 0 && closes ? [flag] : [];
    });
  const [flag] = flagsAt(mutations[0]?.node ?? walk.body);
  if (!flag) return false;
  return actsOf(walk).every((act) => flagsAt(act).includes(flag));
}

const mentionsArray = (node: ts.Node, walk: Walk): boolean =>
  findAll(
    node,
    (part) =>
      (isReference(part) || ts.isPropertyAccessExpression(part)) &&
      isWalked(part, walk) &&
      !ts.isElementAccessExpression(part.parent),
  ).length > 0;

/** `if (other === job) xs.splice(i, 1)`, in a loop that does nothing else, where the array holds no job twice. */
export function matchesOnlyOne({ walk, mutations }: Erasure): boolean {
  const [first] = mutations;
  const isOnlyMatch = ({ test, holds }: Guard): boolean => {
    const isEqual = holds ? isBinary(test, "===", "==") : isBinary(test, "!==", "!=");
    if (!isEqual || !ts.isBinaryExpression(test)) return false;
    const [own, other] =
      fieldOfCurrent(test.left, walk) === undefined ? [test.right, test.left] : [test.left, test.right];
    const field = fieldOfCurrent(own, walk);
    return field !== undefined && !variesIn(other, walk) && hasNoTwins(walk.collection, field.slice(1));
  };
  const match = first && guardsAt(first.node, walk.body).find(isOnlyMatch);
  return (
    !!match &&
    actsOf(walk).every((act) =>
      guardsAt(act, walk.body).some(({ test, holds }) => test === match.test && holds === match.holds),
    )
  );
}

/** All in an iteration that does more than compute a value. One in a called function stands for that function's call. */
function actsOf({ body }: Walk): ts.Node[] {
  const acts = (part: ts.Node): boolean =>
    isAssignment(part) ||
    isUpdate(part) ||
    ts.isDeleteExpression(part) ||
    isPause(part) ||
    ((ts.isCallExpression(part) || ts.isNewExpression(part)) && !isPure(part));
  return findAll(body, acts, runsInPlace);
}
