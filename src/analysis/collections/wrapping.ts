// Whether a collection may be something other than a plain one: reactive, an ORM's, a CRDT's, or frozen.
import { ts } from "ts-morph";
import {
  componentOptions,
  freezingMethods,
  isWrappingPackage,
  watchedComponents,
  wrappingGlobals,
} from "../../models/wrappers.js";
import { codebaseOf, scriptOf } from "../project/codebase.js";
import { namesakesIn } from "../project/file-index.js";
import { memo } from "../project/memo.js";
import { ARRAY_AS_BASE } from "../project/outline.js";
import { type Binding, bindingOf, isGlobal, isReference } from "../project/scope.js";
import { importsInSight, useInSight } from "../project/sight.js";
import { methodCall } from "../project/syntax.js";
import { findAll } from "../project/tree.js";
import { aliasesOf } from "../values/aliases.js";
import { isNewArray } from "../values/escape.js";
import { isFreshObject } from "../values/falsiness.js";
import { findMembers, typeOf } from "../values/types/infer.js";
import { presentAlternatives } from "../values/types/type.js";

const isAmongWrappers = memo(
  (home: ts.SourceFile): boolean =>
    watchedComponents.includes(scriptOf(home).component ?? "") ||
    codebaseOf(home).host.dependenciesOf(scriptOf(home).path).some(isWrappingPackage) ||
    importsInSight(home).some(isWrappingPackage) ||
    isExtended(home, "Array", ARRAY_AS_BASE) ||
    componentOptions.some((name) =>
      namesakesIn(home, name).some(
        ({ parent }) => ts.isPropertyAssignment(parent) && ts.isObjectLiteralExpression(parent.initializer),
      ),
    ) ||
    wrappingGlobals.some((name) => isUsedAsGlobal(home, name)),
);

const isExtended = useInSight("isExtended", ({ parent }) => ts.isHeritageClause(parent.parent));
const isUsedAsGlobal = useInSight("isUsedAsGlobal", (use) => isReference(use) && isAmbient(bindingOf(use)));

/** A wrapper sees every store, and keeps a proxy or a copy of what it is given. */
export function mayBeWrapped(collection: ts.Expression): boolean {
  const isSubclass = presentAlternatives(typeOf(collection)).some(
    (type) =>
      (type.kind === "object" && !!findMembers(type, "splice")) ||
      (type.kind === "named" && type.name.includes(":")),
  );
  if (isSubclass) return true;
  if (!isAmongWrappers(collection.getSourceFile())) return false;
  const binding = bindingOf(collection);
  if (!binding || (ts.isSourceFile(binding.scope) && scriptOf(collection).component)) return true;
  const { isForeign, sources } = aliasesOf(collection);
  const isPlain = (source: ts.Expression): boolean =>
    isNewArray(source) ||
    (isFreshObject(source) && !(ts.isNewExpression(source) && isGlobal(source.expression, "Proxy")));
  return isForeign || !sources.every(isPlain);
}

const freezesSomething = useInSight("freezesSomething", ({ parent }) => {
  const call = methodCall(parent.parent);
  const value = call && isGlobal(call.receiver, "Object") ? call.args[0] : undefined;
  // An enumeration holds no array.
  return (
    !!value &&
    (!ts.isObjectLiteralExpression(value) || findAll(value, ts.isArrayLiteralExpression).length > 0)
  );
});

export function mayBeFrozen(array: ts.Expression): boolean {
  const { isForeign, sources, escapes } = aliasesOf(array);
  const isOwn = !!bindingOf(array) && !isForeign && escapes.length === 0 && sources.every(isNewArray);
  return !isOwn && freezingMethods.some((name) => freezesSomething(array.getSourceFile(), name));
}

const isAmbient = (binding: Binding | undefined): boolean =>
  !binding ||
  (ts.getCombinedModifierFlags(binding.declaration as ts.Declaration) & ts.ModifierFlags.Ambient) !== 0;
