// A collection that is copied on each iteration to make it one longer.
//
//   groups.set(key, [...(groups.get(key) ?? []), id]);      xs.reduce((all, x) => [...all, x], [])
import { ts } from "ts-morph";
import { accessOf, changesIn, sameEntry } from "../../analysis/collections/entries.js";
import {
  changesWith,
  isDistinctKey,
  longLoopAround,
  reductionOf,
} from "../../analysis/collections/long-loops.js";
import { presenceOf } from "../../analysis/collections/presence.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { conditionOf } from "../../analysis/flow/jumps.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { callsNamed, fileIndex } from "../../analysis/project/file-index.js";
import { isBinary } from "../../analysis/project/operators.js";
import { isInlineFunction, outsideFunctions } from "../../analysis/project/routines.js";
import { bindingOf, isGlobal } from "../../analysis/project/scope.js";
import {
  dottedName,
  excerpt,
  isEmptyArray,
  methodCall,
  propertyRead,
  unwrap,
} from "../../analysis/project/syntax.js";
import { findAll } from "../../analysis/project/tree.js";
import { aliasesOf } from "../../analysis/values/aliases.js";
import { withoutFallback } from "../../analysis/values/paths.js";
import { latestValue } from "../../analysis/values/reaching.js";
import type { Finding } from "../rule.js";
import { kindInSight } from "./collections.js";
import { type Accumulation, type Copy, growInPlace, isNeverArray } from "./grow-in-place.js";
import { armsOf, resultsOf } from "./ownership.js";

export function copiesInLoops(file: ts.SourceFile): Finding[] {
  return [...reductions(file), ...reassignments(file), ...entryStores(file)].flatMap((accumulation) => {
    const { node, source } = accumulation.copy;
    const message = `${excerpt(node)} copies all of ${excerpt(withoutFallback(source))} on every iteration, which takes quadratic time`;
    return isOccasional(accumulation)
      ? []
      : { level: "slow", node, context: accumulation.store, message, remedy: growInPlace(accumulation) };
  });
}

/** `if (node.children) all = all.concat(walk(node))` joins lists now and then, and is how ES5 says `push(...)`. */
function isOccasional({ copy, holder, store, loop, entry }: Accumulation): boolean {
  const isOne = (part: ts.Node): boolean =>
    ts.isArrayLiteralExpression(part) || isNeverArray(part as ts.Expression);
  if (!store || entry || !ts.isCallExpression(copy.node) || copy.added.every(isOne)) return false;
  const guards = guardsAt(store, loop).filter(({ test }) => test !== conditionOf(loop));
  const searchesIt = guards.some(({ test }) => presenceOf(test)?.lookup.family === "list");
  return !searchesIt && (guards.length > 0 || !bindingOf(holder));
}

/** The parts that an expression puts together in a new collection. */
function partsOf(node: ts.Expression): readonly ts.Node[] {
  if (ts.isArrayLiteralExpression(node)) return node.elements;
  if (ts.isObjectLiteralExpression(node)) return node.properties;
  if (ts.isNewExpression(node) && ["Set", "Map"].some((name) => isGlobal(node.expression, name)))
    return node.arguments?.flatMap(partsOf) ?? [];
  const call = methodCall(node);
  const [first, ...rest] = call?.args ?? [];
  if (call?.name === "concat") return [call.receiver, ...call.args];
  const isMerge =
    call &&
    first &&
    dottedName(call.node.expression) === "Object.assign" &&
    ts.isObjectLiteralExpression(first);
  return isMerge ? rest : [];
}

/** A copy of the old value with more in it. `{ ...acc, total }` stays as small as it was. */
function copyIn(
  node: ts.Expression | undefined,
  isOld: (source: ts.Expression) => boolean,
): Copy | undefined {
  if (!node) return undefined;
  const parts = partsOf(node);
  const copied = (part: ts.Node): ts.Expression | undefined =>
    ts.isSpreadElement(part) || ts.isSpreadAssignment(part)
      ? part.expression
      : ts.isCallExpression(node)
        ? (part as ts.Expression)
        : undefined;
  const at = parts.findIndex((part) => [copied(part)].some((one) => one && isOld(one)));
  const source = parts[at] && copied(parts[at]);
  const isFixed = (part: ts.Node): boolean =>
    ts.isObjectLiteralExpression(part)
      ? part.properties.every(isFixed)
      : ts.isObjectLiteralElementLike(part) && !!part.name && !ts.isComputedPropertyName(part.name);
  const added = parts.filter((_, position) => position !== at);
  if (
    !source ||
    (methodCall(node)?.name === "concat"
      ? !isArray(source)
      : !ts.isArrayLiteralExpression(node) && added.every(isFixed))
  )
    return undefined;
  return added.length > 0 ? { node, source, added, isAppended: at === 0 } : undefined;
}

/** Strings have a `concat` too. */
const isArray = (source: ts.Expression): boolean =>
  kindInSight(source) === "array" || aliasesOf(source).sources.some((made) => isEmptyArray(made));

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
      const copy = (value ? findAll(value, ts.isExpression, outsideFunctions) : [])
        .map((part) =>
          part === value || ts.isPropertyAssignment(part.parent) ? copyIn(part, isPart) : undefined,
        )
        .find(Boolean);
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
    const isOld = (source: ts.Expression): boolean => {
      const read = accessOf(withoutFallback(latestValue(withoutFallback(source)) ?? source));
      return read?.op === "get" && sameEntry(read, entry);
    };
    return (value && (via === "set" || via === "=") ? armsOf(value) : []).flatMap((arm) => {
      const copy = copyIn(arm, isOld);
      const loop = copy && longLoopAround(copy.node, holder);
      // An entry that each iteration has to itself is copied once, and `{ ...row, ...changes }` is no collection.
      const isBucket = !!loop && !(changesWith(key, loop) && isDistinctKey(key)) && !isMerge(arm);
      return copy && loop && isBucket ? { copy, holder, loop, store: entry.node, entry } : [];
    });
  });
}

const isMerge = (node: ts.Expression): boolean =>
  ts.isObjectLiteralExpression(node)
    ? !node.properties.some(({ name }) => name && ts.isComputedPropertyName(name))
    : methodCall(node)?.name === "assign";
