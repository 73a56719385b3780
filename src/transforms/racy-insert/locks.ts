// Locks and queues, which make calls take turns.
import { ts } from "ts-morph";
import { foreignName } from "../../analysis/calls/resolve.js";
import { enclosingRoutine, isFunction } from "../../analysis/project/routines.js";
import { bindingOf, referencesTo } from "../../analysis/project/scope.js";
import { methodCall, unwrap } from "../../analysis/project/syntax.js";
import { ancestors, asStatement, findAll } from "../../analysis/project/tree.js";
import { aliasesOf } from "../../analysis/values/aliases.js";
import { typeOf } from "../../analysis/values/types/infer.js";
import { presentAlternatives } from "../../analysis/values/types/type.js";
import { suggests } from "../../models/name-guesses.js";

/** `mutex.runExclusive(…)`, or any call of what `new Mutex()` or `pLimit(1)` made. */
export function isLocking(call: ts.CallExpression | ts.NewExpression): boolean {
  const object = methodCall(call)?.receiver ?? call.expression;
  const makers = aliasesOf(object).sources.filter(ts.isCallOrNewExpression).map(foreignName);
  const types = presentAlternatives(typeOf(object)).map((type) =>
    type.kind === "named" ? type.name : undefined,
  );
  return [foreignName(call), ...makers, ...types].some((name) => suggests(name, "locks"));
}

/** Whether the function waits for a lock before the look-up: something that sounds so, or that it then gives back. */
export function isLocked(lookup: ts.Node, insert: ts.Node): boolean {
  const routine = enclosingRoutine(lookup);
  const cleanUps = ancestors(insert, routine).flatMap(
    (outer) => (ts.isTryStatement(outer) && outer.finallyBlock) || [],
  );
  return findAll(routine, ts.isAwaitExpression, (node) => node === routine || !isFunction(node)).some(
    (wait) => {
      const call = unwrap(wait.expression);
      if (wait.end > lookup.pos) return false;
      const result = ts.isVariableDeclaration(wait.parent) ? bindingOf(wait.parent.name) : undefined;
      const isRelease = ({ parent }: ts.Node): boolean =>
        ts.isCallExpression(parent) && parent.arguments.length === 0 && !!asStatement(parent);
      const isGivenBack = result
        ? referencesTo(result).some(isRelease)
        : !!asStatement(wait) && cleanUps.length > 0;
      return isGivenBack || (ts.isCallExpression(call) && isLocking(call));
    },
  );
}
