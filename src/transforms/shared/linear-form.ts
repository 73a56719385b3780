// Decides whether a filter loop may become a filter or a remove-if, for erase-in-loop and quadratic-erase alike.
import { ts } from "ts-morph";
import { type Effects, effectsOf, hasWrites, isPure } from "../../analysis/calls/effects.js";
import { isDense, mayHoldNaN, showsHoles } from "../../analysis/collections/contents.js";
import type { Erasure } from "../../analysis/collections/erasures.js";
import { type FilterLoop, filterLoopOf } from "../../analysis/collections/filter-loops.js";
import { isCurrentElement, isWalked } from "../../analysis/collections/walks.js";
import { fixedTruth } from "../../analysis/flow/facts.js";
import { expressionKey } from "../../analysis/project/expression-key.js";
import { isBinary, writerOf } from "../../analysis/project/operators.js";
import { bindingOf, isReference } from "../../analysis/project/scope.js";
import { declaredBy, hasPart, isWrittenIn } from "../../analysis/project/shapes.js";
import { propertyRead } from "../../analysis/project/syntax.js";
import { ancestors, asStatement, findAll, isLoop } from "../../analysis/project/tree.js";
import { changeBy } from "../../analysis/values/arithmetic.js";
import { isOtherThan } from "../../analysis/values/escape.js";
import { isPrivateTo } from "../../analysis/values/liveness.js";
import { spanOf } from "../../rewrite/edit.js";
import { filterEdits, planFilter } from "../../rewrite/filter.js";
import { canReplaceHead, isIndentedDeeper, isRereadable } from "../../rewrite/loop-head.js";
import { removeIfEdits } from "../../rewrite/remove-if.js";
import { hasEvolvingType, mayCompact, mayReassign } from "../requirements/linear-forms.js";
import { loopSyntaxUnmet } from "../requirements/walks.js";
import type { Fix, FormOptions, Safety } from "../rule.js";

export function linearForm(erasure: Erasure, safety: Safety, { style }: FormOptions): Fix | undefined {
  const filterLoop = filterLoopOf(erasure);
  if (!filterLoop) return undefined;
  const { walk, removal, plumbing, reads, preamble, test, onKeep } = filterLoop;
  // The new head must mean the same, and the new code names the array several times.
  if (!canReplaceHead(walk) || isIndentedDeeper(walk) || !isPlainPlace(walk.collection)) return undefined;
  // `filter` would drop the holes, and `for…of` fill them.
  if (loopSyntaxUnmet(walk) || showsHoles(walk.collection)) return undefined;
  // `indexOf` finds neither NaN nor a hole, and the last element goes in its place.
  const mustBeFound = safety === "safe" && removal.at === "value";
  if (mustBeFound && (mayHoldNaN(walk.collection) || !isDense(walk.collection))) return undefined;
  const effects = effectsOf(walk.body, [...plumbing, removal.node, ...reads]);
  // The array is half compacted while the loop runs.
  if (mayObserveArray(filterLoop, effects)) return undefined;
  // `var last = xs[i]`, which is read after the loop.
  if (leaksVariable(filterLoop)) return undefined;
  const restarts = erasure.bodyPaths.continuing.some(({ restartsAt }) => restartsAt !== undefined);
  // A restart tests the elements that were kept again.
  if (restarts && [...preamble, test, ...onKeep].some((part) => hasWrites(effectsOf(part)))) return undefined;
  const changesOrder = restarts || walk.direction === "backward" || removal.at === "value";
  // `closed.push(xs[i])` in a backward loop.
  if (changesOrder && !isOrderFree(effects)) return undefined;
  const plan = planFilter(filterLoop);
  if (!plan) return undefined;
  const extent = spanOf(plan.statement);
  // A `catch` would find nothing removed, or the array half compacted.
  if (!mayCompact(filterLoop, effects, safety)) return undefined;
  const filter = style === "auto" && mayReassign(filterLoop, effects) ? filterEdits(plan) : undefined;
  if (filter) return { safety, form: "filter", edits: filter, extent };
  const isRepeated = ancestors(walk.node, bindingOf(walk.collection)?.scope).some(isLoop);
  // The element's type would depend on the store of that very element.
  if ((isRepeated || plan.areShared) && hasEvolvingType(walk.collection)) return undefined;
  const edits = removeIfEdits(plan);
  return edits && { safety, form: "remove-if", edits, extent };
}

/** A variable or a chain of properties, which may be read again and assigned into. */
export const isPlainPlace = (collection: ts.Expression): boolean =>
  isRereadable(collection) && !hasPart(collection, ts.isCallExpression) && isPure(collection);

function mayObserveArray({ walk }: FilterLoop, effects: Effects): boolean {
  const { opaque, reads, stores, inspected, changes } = effects;
  // It may throw, or look.
  if (opaque.length > 0) return true;
  // `xs.indexOf(x) < i`, and `xs = []`
  if ([...reads, ...stores].some((place) => isWalked(place, walk))) return true;
  const named = new Set(findAll(walk.collection, isReference).map(bindingOf));
  const members = findAll(walk.collection, ts.isMemberName).map(({ text }) => text);
  const disturbs = (store: ts.Expression): boolean =>
    ts.isIdentifier(store) ? named.has(bindingOf(store)) : members.includes(propertyRead(store)?.name ?? "");
  // After `key++` or `rows[0] = []`, `rows[key]` would be another array.
  if (stores.some(disturbs)) return true;
  // `x = x.trim()` would be written back.
  if (isWrittenIn(bindingOf(walk.element), walk.body)) return true;
  const isElement = (value: ts.Expression): boolean =>
    value.getSourceFile() === walk.node.getSourceFile() && isCurrentElement(value, walk);
  const lookedInto = [...inspected, ...changes.map(({ receiver }) => receiver)];
  // `others.includes(x)`, where `others` is the array under another name.
  return lookedInto.some((value) => !isElement(value) && !isOtherThan(value, walk.collection, walk.node));
}

/** A `var` of the loop that is read after it would hold something else. */
function leaksVariable({ walk }: FilterLoop): boolean {
  const declarations = [walk.element, walk.counter ? undefined : walk.index?.declaration, walk.body];
  return declarations.flatMap(declaredBy).some((one) => one.kind === "var" && !isPrivateTo(one, walk.node));
}

/** Counting and raising a flag come out the same in any order, as long as the loop reads neither. */
function isOrderFree({ isVolatile, changes, stores, reads }: Effects): boolean {
  const nameOf = (place: ts.Expression): string => propertyRead(place)?.name ?? expressionKey(place);
  const names = stores.map(nameOf);
  if (isVolatile || changes.length > 0 || new Set(names).size < names.length) return false;
  if (reads.some((read) => names.includes(nameOf(read)))) return false;
  return stores.every((store) => {
    const writer = writerOf(store);
    if (!writer || !asStatement(writer) || ts.isElementAccessExpression(store)) return false;
    if (!isBinary(writer, "=")) return Number.isInteger(changeBy(writer)?.amount);
    return fixedTruth(writer.right) !== undefined && !writer.right.getChildCount();
  });
}
