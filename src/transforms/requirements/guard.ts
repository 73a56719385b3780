// A guard for -1 may change nothing but the miss, must cover every use of the index, and the miss must have done no job.
import { ts } from "ts-morph";
import { isPure } from "../../analysis/calls/effects.js";
import { insertionsInto, walksOver } from "../../analysis/collections/contents.js";
import { lookupIn, type Mutation, mutationOf } from "../../analysis/collections/mutations.js";
import { walksOf } from "../../analysis/collections/walks.js";
import { runsInPlace } from "../../analysis/flow/callback-loops.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { conditionOf } from "../../analysis/flow/jumps.js";
import { isAssignment, isNot, writerOf } from "../../analysis/project/operators.js";
import { enclosingStatement, isFunction } from "../../analysis/project/routines.js";
import { bindingOf, isValue, referencesTo, resolveValue, writeAt } from "../../analysis/project/scope.js";
import { dottedName, excerpt, wrapped } from "../../analysis/project/syntax.js";
import { ancestors, contains, findAll, isEnumeration, isLoop } from "../../analysis/project/tree.js";
import { aliasesOf } from "../../analysis/values/aliases.js";
import { callersOf } from "../../analysis/values/callers.js";
import { sameCollection } from "../../analysis/values/paths.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";
import type { Unmet } from "./choose.js";
import { callsElements } from "./indices.js";

export function guardUnmet(removal: Mutation): Unmet | undefined {
  const { node, inserts, position, collection } = removal;
  if (inserts !== 0) return `${excerpt(node)} also inserts, which a miss would then no longer do.`;
  const loop = loopWaitingFor(removal);
  if (loop)
    return {
      whyNoFix: `The loop on ${excerpt(loop)} may need the removal to end, and would then never end.`,
    };
  if (
    insertionsInto(collection).some(({ at }) => at === "start") &&
    walksOver(collection).some((walk) => walk.bound === "live" && callsElements(walk))
  )
    return "A callback that adds another in front is run again, and only a removal ends that.";
  if (takesElement(node)) return "The code goes on with what was removed, which would now be missing.";
  const index = bindingOf(position);
  const search = lookupIn(position as ts.Expression)?.call;
  const use =
    index && referencesTo(index).find((name) => lookupIn(name)?.call === search && !isCovered(name));
  return use
    ? `${excerpt(enclosingStatement(use) ?? use)} uses the index too, and would still get -1.`
    : undefined;
}

/** A use that gets a guard of its own, or that only looks at the index. */
function isCovered(use: ts.Identifier): boolean {
  const { parent } = wrapped(use);
  const removal = mutationOf(parent);
  if (removal)
    return (
      removal.position === wrapped(use) &&
      removal.inserts === 0 &&
      removal.removes !== 0 &&
      !takesElement(parent)
    );
  if (
    writeAt(use)?.value ||
    ts.isReturnStatement(parent) ||
    ts.isTemplateSpan(parent) ||
    ts.isIfStatement(parent) ||
    isNot(parent)
  )
    return true;
  if (ts.isElementAccessExpression(parent)) return !writerOf(parent);
  if (ts.isCallExpression(parent))
    return isPure(parent) || !!dottedName(parent.expression)?.startsWith("console.");
  return ts.isBinaryExpression(parent) && isAlways(typeOf(parent), "boolean");
}

/** The test of a loop, here or in a caller, that goes on while the array is too long: `while (xs.length > limit)`. */
function loopWaitingFor({ node, collection }: Mutation): ts.Node | undefined {
  const isArray = (part: ts.Node): boolean =>
    ts.isExpression(part) && (sameCollection(part, collection) || aliasesOf(part) === aliasesOf(collection));
  const isOnArray = (test: ts.Node): boolean => findAll(test, isValue).some(isArray);
  const places = new Set<ts.CallExpression>([node]);
  for (const place of places) {
    // `while (xs.length) remove(xs[0])` never misses.
    if (
      place !== node &&
      place.arguments
        .map(resolveValue)
        .some((value) => ts.isElementAccessExpression(value) && isArray(value.expression))
    )
      continue;
    for (const outer of ancestors(place)) {
      if (isFunction(outer) && !runsInPlace(outer)) {
        for (const call of callersOf(outer).calls) {
          const isRepeated = contains(outer, call) && guardsAt(call).some(({ test }) => isOnArray(test));
          if (isRepeated && place === node) return call;
          places.add(call);
        }
        break;
      }
      if (!isLoop(outer) || isEnumeration(outer)) continue;
      const test = conditionOf(outer);
      const isCounted = walksOf(outer).length > 0 || (ts.isForStatement(outer) && !!outer.incrementor);

      if (!isCounted && (place === node || (test && isOnArray(test)))) return test ?? outer;
    }
  }
  return undefined;
}

/** Whether the code goes on with what was removed. */
function takesElement(call: ts.Node): boolean {
  const { parent } = wrapped(call);
  if (ts.isConditionalExpression(parent) || ts.isBinaryExpression(parent))
    return isAssignment(parent) || takesElement(parent);
  return !(
    ts.isExpressionStatement(parent) ||
    ts.isVoidExpression(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isReturnStatement(parent) ||
    ts.isArrowFunction(parent)
  );
}
