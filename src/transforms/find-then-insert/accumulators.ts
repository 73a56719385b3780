// A collection that is copied on each iteration to make it one longer.
//
//   groups.set(key, [...(groups.get(key) ?? []), id]);      xs.reduce((all, x) => [...all, x], [])
import { ts } from "ts-morph";
import { accessOf, changesIn } from "../../analysis/collections/entries.js";
import { isDistinctKey, longLoopAround, reductionOf } from "../../analysis/collections/long-loops.js";
import { presenceOf } from "../../analysis/collections/presence.js";
import { walksOf } from "../../analysis/collections/walks.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { conditionOf } from "../../analysis/flow/jumps.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { callsNamed, fileIndex } from "../../analysis/project/file-index.js";
import { isBinary } from "../../analysis/project/operators.js";
import { isInlineFunction, outsideFunctions } from "../../analysis/project/routines.js";
import { bindingOf, changesWith } from "../../analysis/project/scope.js";
import { callsMethod } from "../../analysis/project/shapes.js";
import { excerpt, isEmptyArray, propertyRead, unwrap } from "../../analysis/project/syntax.js";
import { findAll } from "../../analysis/project/tree.js";
import { aliasesOf } from "../../analysis/values/aliases.js";
import { parameterOf } from "../../analysis/values/callers.js";
import { copyOf } from "../../analysis/values/copies.js";
import { sameCollection, withoutFallback } from "../../analysis/values/paths.js";
import { latestValue } from "../../analysis/values/reaching.js";
import type { Finding } from "../rule.js";
import { kindInSight } from "./collections.js";
import { type Accumulation, computedKeyOf, copyIn, isConcat, itemsAdded } from "./copies.js";
import { growInPlace } from "./grow-in-place.js";
import { armsOf, resultsOf } from "./ownership.js";
import { readOf } from "./site.js";

export function copiesInLoops(file: ts.SourceFile): Finding[] {
  return [...reductions(file), ...reassignments(file), ...entryStores(file)].flatMap((accumulation) => {
    const { copy, store } = accumulation;
    if ((isConcat(copy.node) && !isArray(copy.source)) || joinsFewLists(accumulation)) return [];
    const message = `${excerpt(copy.node)} copies all of ${excerpt(withoutFallback(copy.source))} on every iteration, which takes quadratic time`;
    return { level: "slow", node: copy.node, context: store, message, remedy: growInPlace(accumulation) };
  });
}

/** Strings have a `concat` too. */
const isArray = (source: ts.Expression): boolean =>
  kindInSight(source) === "array" || aliasesOf(source).sources.some(isEmptyArray);

/**
 * `all.concat(more)` is the usual way to join lists, and mostly there are few. It counts where a search of the
 * list decides it, or where it runs for each item of what a caller has passed.
 */
function joinsFewLists({ copy, holder, loop, entry }: Accumulation): boolean {
  if (entry) return false;
  const guards = guardsAt(copy.node, loop).filter(({ test }) => test !== conditionOf(loop));
  const searched = guards.flatMap(({ test }) => presenceOf(test)?.lookup.holder ?? []);
  const isGiven = walksOf(loop).some(({ collection }) =>
    parameterOf(copyOf(collection)?.source ?? collection),
  );
  if (searched.some((list) => sameCollection(list, holder))) return false;
  if (guards.length === 0 && isGiven && bindingOf(holder)) return false;
  // Last, since it may ask the checker.
  return !itemsAdded(copy);
}

function reductions(file: ts.SourceFile): Accumulation[] {
  return [...callsNamed(file, "reduce"), ...callsNamed(file, "reduceRight")].flatMap((call) => {
    const callback = call.arguments.map(unwrap).find(isInlineFunction);
    const variable = bindingOf(callback?.parameters[0]?.name);
    if (!callback || !reductionOf(variable)) return [];
    return resultsOf(callback).flatMap((result) => {
      const value = result && unwrap(latestValue(result) ?? result);
      const isPart = (source: ts.Expression): boolean =>
        bindingOf(propertyRead(unwrap(source))?.object ?? source) === variable;
      // `{ ...acc, small: [...acc.small, item] }` stays small itself.
      const parts = value ? findAll(value, ts.isExpression, outsideFunctions) : [];
      const wholes = parts.filter((part) => part === value || ts.isPropertyAssignment(part.parent));
      const copy = wholes.map((part) => copyIn(part, isPart)).find(Boolean);
      return copy && longLoopAround(copy.node, copy.source) ? { copy, holder: copy.source, loop: call } : [];
    });
  });
}

function reassignments(file: ts.SourceFile): Accumulation[] {
  return fileIndex(file).assignments.flatMap((store) => {
    const holder = store.left;
    if (!isBinary(store, "=") || accessOf(store)) return [];
    return armsOf(store.right).flatMap((arm) => {
      const copy = copyIn(arm, (source) => sameExpression(withoutFallback(source), holder));
      const loop = copy && longLoopAround(copy.node, holder);
      return copy && loop ? { copy, holder, loop, store } : [];
    });
  });
}

function entryStores(file: ts.SourceFile): Accumulation[] {
  return changesIn(file).flatMap((entry) => {
    const { value, holder, key, via } = entry;
    const isOld = (source: ts.Expression): boolean =>
      !!readOf(withoutFallback(latestValue(withoutFallback(source)) ?? source), entry);
    return (value && (via === "set" || via === "=") ? armsOf(value) : []).flatMap((arm) => {
      const copy = copyIn(arm, isOld);
      const loop = copy && longLoopAround(copy.node, holder);
      // An entry that each iteration has to itself is copied once, and `{ ...row, ...changes }` is no collection.
      if (!copy || !loop || (changesWith(key, loop) && isDistinctKey(key))) return [];
      if ((ts.isObjectLiteralExpression(arm) && !computedKeyOf(copy)) || callsMethod(arm, "assign"))
        return [];
      return { copy, holder, loop, store: entry.node, entry };
    });
  });
}
