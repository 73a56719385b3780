// Whether doing the work for a key twice can be told from doing it once.
import { ts } from "ts-morph";
import { effectsOf } from "../../analysis/calls/effects.js";
import { calleesOf } from "../../analysis/calls/resolve.js";
import type { Entry } from "../../analysis/collections/entries.js";
import { mutationOf } from "../../analysis/collections/mutations.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { packageImport } from "../../analysis/project/modules.js";
import { isBinary, writerOf } from "../../analysis/project/operators.js";
import { enclosingRoutine, type FunctionNode } from "../../analysis/project/routines.js";
import { bindingOf } from "../../analysis/project/scope.js";
import { propertyRead, unwrap } from "../../analysis/project/syntax.js";
import { contains, nodesOf } from "../../analysis/project/tree.js";
import { changeBy } from "../../analysis/values/arithmetic.js";
import { declaredMembers } from "../../analysis/values/methods.js";
import { isBindingRoot, pathOf } from "../../analysis/values/paths.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { ownerOfThis } from "../../analysis/values/types/members.js";

/**
 * Whether code, with the functions of its file that it is sure to call, changes something that outlives the look-up,
 * other than the cache. What other files count on the way, such as their statistics, is their own affair.
 */
export function leavesTrace(code: ts.Node, { holder }: Entry): boolean {
  const file = code.getSourceFile();
  const { stores, changes, opaque } = effectsOf(code, [], sureCalleesOf);
  // An assignment stores the same again; a count does not.
  const counts = stores.filter(
    (store) =>
      !isBinary(writerOf(store) ?? store, "=", "||=", "??=") || !!changeBy(writerOf(store) ?? store)?.amount,
  );
  const grown = [...nodesOf(changes), ...opaque].flatMap((node) => mutationOf(node)?.collection ?? []);
  const cache = pathOf(holder)?.root;
  const isShared = (place: ts.Expression): boolean => {
    const root = place.getSourceFile() === file ? pathOf(place)?.root : undefined;
    // The `this` of another class is mostly a helper that the work has made.
    if (!root || !isBindingRoot(root))
      return (
        !!root &&
        (typeof root === "string" || ownerOfThis(place)?.declaration === ownerOfThis(code)?.declaration)
      );
    const home = enclosingRoutine(root.declaration);
    // A variable that is made anew for each look-up is not the other caller's.
    const lastsAsLong =
      ts.isSourceFile(home) || (!!cache && isBindingRoot(cache) && contains(home, cache.declaration));
    return (
      (root.kind === "parameter" && contains(home, code)) ||
      (lastsAsLong && (ts.isSourceFile(home) || home !== enclosingRoutine(place)))
    );
  };
  return [...counts, ...grown].some((place) => isShared(place) && !sameExpression(place, holder));
}

/** Not the methods that only share the name. */
function sureCalleesOf(callee: ts.Expression): FunctionNode[] {
  const read = propertyRead(callee);
  return read ? declaredMembers(typeOf(read.object), read.name) : ownCalleesOf(callee);
}

/** `$.get(url).done(…)` is a library's, whatever methods of those names the file has. */
export function ownCalleesOf(callee: ts.Expression): FunctionNode[] {
  let root = unwrap(callee);
  while (ts.isPropertyAccessExpression(root) || ts.isCallExpression(root)) root = unwrap(root.expression);
  return ts.isIdentifier(root) && (!bindingOf(root) || packageImport(root)) ? [] : calleesOf(callee);
}
