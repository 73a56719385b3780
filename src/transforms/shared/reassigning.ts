// Decides whether a filter loop's array may be swapped for a filtered copy.
import { ts } from "ts-morph";
import { type Effects, hasWrites } from "../../analysis/calls/effects.js";
import type { FilterLoop } from "../../analysis/collections/filter-loops.js";
import { isWalked, walksAround } from "../../analysis/collections/walks.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { bodyOf, enclosingRoutine } from "../../analysis/project/routines.js";
import { bindingOf, writesTo } from "../../analysis/project/scope.js";
import { propertyRead } from "../../analysis/project/syntax.js";
import { ancestors, contains, findAll } from "../../analysis/project/tree.js";
import { isConfined } from "../../analysis/values/escape.js";
import { isReplacedWithin, isRootedIn, pathOf } from "../../analysis/values/paths.js";
import { elementType } from "../../analysis/values/types/builtins.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { alternatives, isNullish } from "../../analysis/values/types/type.js";

export function mayReassign(filterLoop: FilterLoop, effects: Effects): boolean {
  const { collection, node } = filterLoop.walk;
  const binding = ts.isIdentifier(collection) ? bindingOf(collection) : undefined;
  if (!binding) return false;
  // Whoever else holds the array would keep the old one, and a constant cannot take the new.
  if (binding.kind === "const" || !isConfined(binding, node)) return false;
  // A predicate should only test.
  if (hasWrites(effects)) return false;
  // `filter` drops holes, which a type with `undefined` allows.
  if (alternatives(elementType(typeOf(collection))).some(isNullish)) return false;
  // An outer loop would go on over the old array.
  if (walksAround(node).some((outer) => isWalked(collection, outer))) return false;
  if (enclosingRoutine(binding.declaration) !== enclosingRoutine(node)) return false;
  if (!isTypeScript(node)) return true;
  // The callback's parameter would have no type.
  if (hasEvolvingType(collection)) return false;
  // `limit` would be `number | undefined` again.
  if (reliesOnNarrowing(filterLoop, effects)) return false;
  return true;
}

/** What TypeScript has narrowed outside a callback, it forgets inside, unless the name is a constant. */
function reliesOnNarrowing({ walk }: FilterLoop, { reads }: Effects): boolean {
  const routine = enclosingRoutine(walk.node);
  const switches = ancestors(walk.node, routine).filter(ts.isSwitchStatement);
  const tested = [
    ...guardsAt(walk.node).map(({ test }) => test),
    ...switches.map(({ expression }) => expression),
  ];
  return reads.some((read) => {
    if (!contains(walk.body, read) || read.getSourceFile() !== routine.getSourceFile()) return false;
    if (ts.isIdentifier(read)) {
      const binding = bindingOf(read);
      return (
        !!binding &&
        !contains(walk.node, binding.declaration) &&
        (binding.kind === "var" || writesTo(binding).length > 1)
      );
    }
    const path = pathOf(read);
    const isAssigned = !!path && isReplacedWithin(path, bodyOf(routine), routine.getSourceFile());
    const isOwn = isRootedIn(read, walk.node);
    return (
      !isOwn &&
      (isAssigned ||
        tested.some((test) =>
          findAll(test, ts.isIdentifier).some(({ text }) => text === (propertyRead(read)?.name ?? text)),
        ))
    );
  });
}

/** `let xs = []` in TypeScript, whose type grows with each `push` and each store. */
export function hasEvolvingType(array: ts.Expression): boolean {
  const declaration = bindingOf(array)?.declaration;
  if (!declaration || !isTypeScript(array) || !ts.isVariableDeclaration(declaration) || declaration.type)
    return false;
  const { initializer } = declaration;
  if (!initializer) return ts.isVariableStatement(declaration.parent.parent);
  return ts.isArrayLiteralExpression(initializer) && initializer.elements.length === 0;
}
