// What a holder really is, and what it can hold. `has`, `get` and `set` alone are no evidence of a Map.
import { ts } from "ts-morph";
import type { Entry } from "../../analysis/collections/entries.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { namesakesIn } from "../../analysis/project/file-index.js";
import { hasCollections } from "../../analysis/project/language.js";
import { memo } from "../../analysis/project/memo.js";
import { bindingOf, lookUp, soleValue } from "../../analysis/project/scope.js";
import { propertyRead, unwrap } from "../../analysis/project/syntax.js";
import { aliasesOf, type AliasSet, storedValues } from "../../analysis/values/aliases.js";
import { isClosed } from "../../analysis/values/escape.js";
import {
  ANY_FALSY,
  type FalsyKinds,
  falsyKindsOf,
  falsyKindsOfType,
  isSpelledOut,
  joinKinds,
  mayBeMiss,
  NULLISH,
  typesExcludeNullish,
  UNDEFINED,
} from "../../analysis/values/falsiness.js";
import { checkedType } from "../../analysis/values/types/checker.js";
import { baseTypes, findMembers, indexedType, typeOf } from "../../analysis/values/types/infer.js";
import {
  alternatives,
  anything,
  instanceOf,
  isAlways,
  isNullish,
  presentAlternatives,
  type Type,
  typeArgument,
  union,
} from "../../analysis/values/types/type.js";

export type CollectionKind = "map" | "set" | "array";

const METHODS = ["has", "get", "set", "add", "delete"];

/** The built-in type behind a subclass that overrides none of its methods. */
function builtinBase(type: Type, seen = new Set<ts.Node>()): Type {
  if (type.kind !== "object" || seen.has(type.declaration)) return type;
  const [base] = baseTypes(type);
  if (!base || METHODS.some((name) => findMembers(type, name))) return type;
  return builtinBase(base, seen.add(type.declaration));
}

const withoutSubclasses = (type: Type): Type =>
  union(presentAlternatives(type).map((one) => builtinBase(one)));

function kindOfType(type: Type): CollectionKind | undefined {
  const builtin = withoutSubclasses(type);
  if (isAlways(builtin, "Map", "WeakMap")) return "map";
  return isAlways(builtin, "Set", "WeakSet") ? "set" : isAlways(builtin, "Array") ? "array" : undefined;
}

const hasOverridingSubclass = memo((file: ts.SourceFile): boolean =>
  ["Map", "WeakMap", "Set", "WeakSet"]
    .flatMap((name) => namesakesIn(file, name))
    .some(
      ({ parent }) => ts.isHeritageClause(parent.parent) && !kindOfType(instanceOf(parent.parent.parent)),
    ),
);

/** `other` if it may be made as something else; undefined if it may be made out of sight. */
const kindAsMade = memo(({ sources, isForeign }: AliasSet): CollectionKind | "other" | undefined => {
  const made = sources.filter((source) => !ts.isCallExpression(source) && !ts.isAwaitExpression(source));
  const kinds = new Set(made.map((source) => kindOfType(typeOf(source)) ?? "other"));
  if (kinds.has("other") || kinds.size > 1) return "other";
  return isForeign || made.length < sources.length ? undefined : [...kinds][0];
});

export function kindInSight(holder: ts.Expression, type = typeOf(holder)): CollectionKind | undefined {
  const made = kindAsMade(aliasesOf(holder));
  if (made && made !== "other") return made;
  // const tally: Map<string, number> = new DefaultMap();
  if (made === "other") return undefined;
  const declared = kindOfType(type);
  // A parameter that is declared a Map may be given the subclass next to it.
  if (declared !== "array" && hasOverridingSubclass(holder.getSourceFile())) return undefined;
  return declared;
}

const isVague = (type: Type): boolean =>
  alternatives(type).some((one) => one !== anything && !isSpelledOut(one));

/** May ask the checker. */
export const kindOf = (holder: ts.Expression): CollectionKind | undefined =>
  kindInSight(holder) ?? (isVague(typeOf(holder)) ? kindInSight(holder, checkedType(holder)) : undefined);

const valuesOfType = (type: Type, { family }: Entry): Type =>
  family === "keyed"
    ? typeArgument(withoutSubclasses(type), 1)
    : union(presentAlternatives(type).map(indexedType));

export const valueTypeInSight = (target: Entry): Type => valuesOfType(typeOf(target.holder), target);

/** May ask the checker. */
export function valueType(target: Entry): Type {
  const declared = valueTypeInSight(target);
  if (!isVague(declared) || !isTypeScript(target.holder)) return declared;
  const checked = valuesOfType(checkedType(target.holder), target);
  return isVague(checked) ? declared : checked;
}

const declaredNullish = (type: Type): FalsyKinds =>
  joinKinds(alternatives(type).filter(isNullish).map(falsyKindsOfType));

/** `table[key]` and `list.pop()!` have a type without `undefined`, whether or not they find anything. */
function escapesItsType(value: ts.Expression): boolean {
  if (mayBeMiss(value)) return true;
  const made = unwrap(soleValue(bindingOf(value)) ?? value);
  return !!(declaredNullish(typeOf(made)) & falsyKindsOf(value) & UNDEFINED);
}

interface Stored {
  /** What the stores in sight can put in, and what their types say that they do. */
  possible: FalsyKinds;
  plain: FalsyKinds;
  isUnchecked: boolean;
}

const storedKinds = memo((aliases: AliasSet): Stored => {
  const values = storedValues(aliases);
  const possible = values.map((value) => (value ? falsyKindsOf(value) : ANY_FALSY));
  const plain = values.map((value, at) => (value ? declaredNullish(typeOf(value)) & (possible[at] ?? 0) : 0));
  const isUnchecked = values.some((value) => !!value && escapesItsType(value));
  return { possible: joinKinds(possible), plain: joinKinds(plain), isUnchecked };
});

/**
 * Whether the collection is sure to hold none of these falsy values. `isDereferenced` says that the code reads a
 * property of every value that it finds. May ask the checker.
 */
export function neverHolds(target: Entry, kinds: FalsyKinds, isDereferenced = false): boolean {
  const { possible, plain, isUnchecked } = storedKinds(aliasesOf(target.holder));
  // cache.set(name, undefined), or Map<string, User | undefined>
  if (plain & kinds || declaredNullish(valueTypeInSight(target)) & kinds) return false;
  const doubted = kinds & (isDereferenced ? ~NULLISH : ANY_FALSY);
  // labels.set(code, table[code])
  if (isUnchecked && doubted & UNDEFINED) return false;
  if (!doubted || (!(possible & doubted) && isClosed(target.holder))) return true;
  // Without strictNullChecks, a Map<string, User> takes whatever a look-up of the user gives.
  if (possible & doubted & NULLISH && !typesExcludeNullish(target.holder)) return false;

  return !(falsyKindsOfType(valueType(target)) & doubted);
}

export const canUseSets = (at: ts.Node): boolean =>
  hasCollections(at) && !lookUp("Set", at) && !lookUp("Map", at);

export const NAN = "The key may be `NaN`, which a `Set` or `Map` finds and this search does not.";

/** May ask the checker. */
export const fullType = (value: ts.Expression): Type =>
  isVague(typeOf(value)) ? checkedType(value) : typeOf(value);

export function mayBeNaN(key: ts.Expression): "yes" | "no" | "unknown" {
  const type = fullType(key);
  if (!alternatives(type).every(isSpelledOut)) return "unknown";
  const isAnyNumber = (one: Type): boolean =>
    one.kind === "primitive" && one.name === "number" && one.literal === undefined;
  return alternatives(type).some(isAnyNumber) && propertyRead(unwrap(key))?.name !== "length" ? "yes" : "no";
}

/** In TypeScript, `string` or `number` if all the keys are that. */
export const keyTypeText = (keys: readonly ts.Expression[]): string | undefined =>
  ["string", "number"].find((name) =>
    keys.every((key) => isTypeScript(key) && isExactly(fullType(key), name)),
  );

/** Unlike `isAlways`, this allows no `null` or `undefined`. */
export const isExactly = (type: Type, name: string): boolean =>
  alternatives(type).every((one) => isAlways(one, name));
