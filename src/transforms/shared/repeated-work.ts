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
import { methodCall, unwrap } from "../../analysis/project/syntax.js";
import { changeBy } from "../../analysis/values/arithmetic.js";
import { isBindingRoot, pathOf } from "../../analysis/values/paths.js";

/** Whether code, with the functions in sight that it calls, changes something that outlives it, other than the cache. */
export function leavesTrace(code: ts.Node, { holder }: Entry): boolean {
  const { stores, changes, opaque } = effectsOf(code, [], ownCalleesOf);
  const isShared = (place: ts.Expression): boolean => {
    const root = pathOf(place)?.root;
    if (!root || !isBindingRoot(root)) return !!root;
    if (root.kind === "parameter" || ts.isSourceFile(root.scope)) return true;
    return enclosingRoutine(root.declaration) !== enclosingRoutine(place);
  };
  // An assignment stores the same again; a count does not.
  const counts = stores.filter((store) => {
    const writer = writerOf(store) ?? store;
    return !isBinary(writer, "=", "||=", "??=") || !!changeBy(writer)?.amount;
  });
  const calls = [...changes, ...opaque.flatMap((node) => methodCall(node) ?? [])];
  const grown = calls.filter(({ node }) => mutationOf(node)).map(({ receiver }) => receiver);
  return [...counts, ...grown].some((place) => isShared(place) && !sameExpression(place, holder));
}

/** `$.get(url).done(…)` is a library's, whatever methods of those names the file has. */
export function ownCalleesOf(callee: ts.Expression): FunctionNode[] {
  let root = unwrap(callee);
  while (ts.isPropertyAccessExpression(root) || ts.isCallExpression(root)) root = unwrap(root.expression);
  return ts.isIdentifier(root) && (!bindingOf(root) || packageImport(root)) ? [] : calleesOf(callee);
}
