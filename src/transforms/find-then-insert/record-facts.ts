// What is known of a plain object that serves as a map, and which operator can fill its gaps.
import { ts } from "ts-morph";
import { type Entry, entryOf, sameEntry } from "../../analysis/collections/entries.js";
import type { Check } from "../../analysis/collections/presence.js";
import { mayBeWrapped } from "../../analysis/collections/wrapping.js";
import { allowsSyntaxOf } from "../../analysis/project/language.js";
import { memo } from "../../analysis/project/memo.js";
import { outsideFunctions } from "../../analysis/project/routines.js";
import { findAll } from "../../analysis/project/tree.js";
import { aliasesOf, type AliasSet, isBareObject } from "../../analysis/values/aliases.js";
import { FALSY, falsyKindsOfType, NULL, NULLISH } from "../../analysis/values/falsiness.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { alternatives } from "../../analysis/values/types/type.js";
import { neverHolds, valueTypeInSight } from "./collections.js";

const madeAs = memo(({ isForeign, sources }: AliasSet): "bare" | "plain" | undefined => {
  if (isForeign) return undefined;
  if (sources.every(isBareObject)) return "bare";
  const isPlain = (source: ts.Expression): boolean =>
    isBareObject(source) || ts.isArrayLiteralExpression(source) || ts.isObjectLiteralExpression(source);
  return sources.every(isPlain) ? "plain" : undefined;
});

/** Whether the key may be `constructor`, `toString` or another name that every object has. */
export function mayBeInherited({ holder, key }: Entry): boolean {
  const isOwn = alternatives(typeOf(key)).every(
    (type) =>
      type.kind === "primitive" &&
      (type.name === "number" || (typeof type.literal === "string" && !(type.literal in Object.prototype))),
  );
  return !isOwn && madeAs(aliasesOf(holder)) !== "bare";
}

/** The assignment operator that takes the same for a miss as the check does. */
export function operatorFor(
  { misses, lookup }: Pick<Check, "misses" | "lookup">,
  isDereferenced: boolean,
): string | undefined {
  // `??=` and `||=` are newer than the project allows.
  if (!allowsSyntaxOf(2021, lookup.node)) return undefined;
  if (misses === "nullish") return "??=";
  if (misses === "falsy") return holdsObjects(lookup) ? "??=" : "||=";
  // `hasOwn` does not find an inherited `constructor`, where `??=` does.
  if (lookup.via === "own" && mayBeInherited(lookup)) return undefined;
  // A stored `null` counts as present, and for `in` so does a stored `undefined`.
  if (!neverHolds(lookup, misses === "absent" ? NULLISH : NULL, isDereferenced)) return undefined;
  return "??=";
}

export const entriesIn = (code: ts.Node, target: Entry): ts.ElementAccessExpression[] =>
  findAll(code, ts.isElementAccessExpression, outsideFunctions).filter((entry) =>
    sameEntry(entryOf(entry), target),
  );

/** `(r[k] ??= []).push(x)` pushes to the raw array, which a reactive proxy around `r` does not notice. */
export const isUnwatched = ({ holder }: Entry): boolean =>
  !!madeAs(aliasesOf(holder)) && !mayBeWrapped(holder);

const holdsObjects = (target: Entry): boolean => !(falsyKindsOfType(valueTypeInSight(target)) & FALSY);
