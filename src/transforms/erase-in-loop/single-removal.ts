// Loops that remove one element at most, and so have no second one to skip.
import { ts } from "ts-morph";
import { isPure } from "../../analysis/calls/effects.js";
import { hasNoTwins, insertionsInto } from "../../analysis/collections/contents.js";
import type { Erasure } from "../../analysis/collections/erasures.js";
import { mutationOf } from "../../analysis/collections/mutations.js";
import { fieldOfCurrent } from "../../analysis/collections/searches.js";
import { isCurrentElement, mentionsOf, variesIn, type Walk } from "../../analysis/collections/walks.js";
import { runningRoutine, runsInPlace } from "../../analysis/flow/callback-loops.js";
import { fixedTruth } from "../../analysis/flow/facts.js";
import type { Guard } from "../../analysis/flow/graph.js";
import { equalitiesAt, guardsAt } from "../../analysis/flow/guards.js";
import { dominates } from "../../analysis/flow/order.js";
import { equalSides, isAssignment, isUpdate } from "../../analysis/project/operators.js";
import { enclosingStatement, isPause } from "../../analysis/project/routines.js";
import {
  bindingOf,
  isConstant,
  isReference,
  resolveValue,
  writesWithin,
} from "../../analysis/project/scope.js";
import { hasPart } from "../../analysis/project/shapes.js";
import { entryIn, isThis } from "../../analysis/project/syntax.js";
import { contains, findAll, statementsOf } from "../../analysis/project/tree.js";
import { aliasesOf } from "../../analysis/values/aliases.js";
import { latestValue } from "../../analysis/values/reaching.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";

/** `if (i === chosen) xs.splice(i, 1)` removes one element, and a loop that does nothing else is right. */
export function picksOnePosition({ walk, mutations }: Erasure): boolean {
  const [only, second] = ts.isExpression(walk.body) ? [] : statementsOf(walk.body);
  if (!only || second || !ts.isIfStatement(only) || only.elseStatement || !isPure(only.expression))
    return false;
  const isFixed = (code: ts.Node): boolean => !variesIn(code, walk) && mentionsOf(walk, code).every(entryIn);
  return mutations.every(({ node }) =>
    equalitiesAt(node, walk.body).some(
      ([side, other]) => !!walk.index && bindingOf(side) === walk.index && isFixed(other),
    ),
  );
}

/** `if (done) return; … done = true;` lets one removal through, and the loop does nothing after it. */
export function stopsAfterOne({ walk, mutations }: Erasure): boolean {
  const flagsAt = (node: ts.Node): unknown[] =>
    guardsAt(node, walk.body).flatMap(({ test, holds }) => {
      const flag = bindingOf(test);
      const removal = mutations[0]?.node ?? node;
      const block = enclosingStatement(removal)?.parent;
      if (!flag || !block || contains(walk.body, flag.declaration)) return [];
      const writes = writesWithin(flag, walk.body);
      const closes = writes.every(
        ({ name, value }) =>
          (contains(block, name) || dominates(name.parent, removal)) && value && fixedTruth(value) === !holds,
      );
      return writes.length > 0 && closes ? [flag] : [];
    });
  const [flag] = flagsAt(mutations[0]?.node ?? walk.body);
  if (!flag) return false;
  return actsOf(walk).every((act) => flagsAt(act).includes(flag));
}

/** `if (other === job) xs.splice(i, 1)`, in a loop that does nothing else, where the array holds no job twice. */
export function matchesOnlyOne({ walk, mutations }: Erasure): boolean {
  const [first] = mutations;
  const isOnlyMatch = ({ test, holds }: Guard): boolean =>
    equalSides(test, holds).some(([own, other]) => {
      const field = fieldOfCurrent(own, walk);
      return (
        field !== undefined &&
        !variesIn(other, walk) &&
        (hasNoTwins(walk.collection, field.slice(1)) ||
          isSearchedBeforeAdding(walk.collection) ||
          (field === "" && removesItself(other, walk)))
      );
    });
  const match = first && guardsAt(first.node, walk.body).find(isOnlyMatch);
  return (
    !!match &&
    actsOf(walk).every((act) =>
      guardsAt(act, walk.body).some(({ test, holds }) => test === match.test && holds === match.holds),
    )
  );
}

/** All in an iteration that does more than compute a value. One in a called function stands for that function's call. */
function actsOf(walk: Walk): ts.Node[] {
  const acts = (part: ts.Node): boolean =>
    (isAssignment(part) && !isCurrentElement(part.right, walk)) ||
    isUpdate(part) ||
    ts.isDeleteExpression(part) ||
    isPause(part) ||
    (ts.isCallOrNewExpression(part) && !isPure(part));
  return findAll(walk.body, acts, runsInPlace);
}

/** Wherever the file adds to the array, it has asked something of the array first. */
function isSearchedBeforeAdding(array: ts.Expression): boolean {
  const { mentions } = aliasesOf(array);
  const isSearch = (part: ts.Node): boolean =>
    ts.isCallExpression(part) && !mutationOf(part) && mentions.some((mention) => contains(part, mention));
  const insertions = insertionsInto(array);
  return (
    insertions.length > 0 &&
    insertions.every(({ node }) =>
      guardsAt(node).some(({ test }) =>
        [test, ...findAll(test, isReference).flatMap((name) => latestValue(name) ?? [])].some((code) =>
          hasPart(code, isSearch),
        ),
      ),
    )
  );
}

/** `this`, or what the function around this one has made or was given, is taken to have been added once. */
function removesItself(value: ts.Expression, { node }: Walk): boolean {
  const binding = bindingOf(resolveValue(value)) ?? bindingOf(value);
  const home = binding && runningRoutine(binding.declaration);
  const isKept =
    !!binding && isConstant(binding) && home !== runningRoutine(node) && !ts.isSourceFile(binding.scope);
  return isThis(resolveValue(value)) || (isKept && !isAlways(typeOf(value), "string", "number", "boolean"));
}
