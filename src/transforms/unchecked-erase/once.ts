// Finds what keeps a removal from running a second time.
import { ts } from "ts-morph";
import { type Guard, guardsAt } from "../../analysis/guards.js";
import { sameExpression } from "../../analysis/paths.js";
import { bindingOf, referencesTo, referencesWithin, resolveValue } from "../../analysis/scope.js";
import {
  contains,
  enclosingRoutine,
  isBinary,
  isFunction,
  methodCall,
  wrapped,
  writerOf,
} from "../../analysis/syntax.js";
import { spellingsOf } from "./mentions.js";

/** `if (closed) return; closed = true;` and `if (byId[id]) { delete byId[id]; … }` */
export function runsOnce({ test }: Guard, splice: ts.Node): boolean {
  const routine = enclosingRoutine(splice);
  if (!contains(routine, test) || ts.isSourceFile(routine)) return false;
  const subject =
    ts.isBinaryExpression(test) && !isBinary(test, ts.SyntaxKind.EqualsToken) ? test.left : test;
  const rest = { pos: test.end, end: routine.end };
  if ([subject, resolveValue(subject)].some((place) => spellingsOf(place, rest).some(writerOf))) return true;
  const asked = methodCall(resolveValue(subject));
  const [askedKey] = asked?.args ?? [];
  if (!asked || !askedKey) return false;
  return spellingsOf(asked.receiver, routine).some((registry) => {
    const call = methodCall(wrapped(registry).parent.parent);
    const [key] = call?.name === "delete" ? call.args : [];
    return !!key && sameExpression(key, askedKey) && guardsAt(registry).length <= guardsAt(splice).length;
  });
}

/** `target.removeEventListener("dispose", onDispose)` inside `onDispose`. */
export function unsubscribesItself(splice: ts.Node): boolean {
  const routine = enclosingRoutine(splice);
  const own = bindingOf(isFunction(routine) ? ts.getNameOfDeclaration(routine) : undefined);
  const unsubscribes = ({ parent }: ts.Node): boolean =>
    /^(?:off|remove\w*Listener)$/.test(methodCall(parent)?.name ?? "");
  return !!own && referencesWithin(own, routine).some(unsubscribes);
}

/** A callback that is given to a call, or the clean-up of an effect. */
export function isCalledOnce(routine: ts.Node): boolean {
  const isArgument = (node: ts.Node): boolean =>
    ts.isCallExpression(node.parent) || ts.isNewExpression(node.parent);
  const { parent } = wrapped(routine);
  const name = ts.isFunctionDeclaration(routine)
    ? routine.name
    : ts.isVariableDeclaration(parent)
      ? parent.name
      : undefined;
  const binding = bindingOf(name);
  if (binding) return referencesTo(binding).every(isArgument);
  if (!ts.isReturnStatement(parent)) return isArgument(wrapped(routine));
  const call = enclosingRoutine(parent).parent as ts.Node | undefined;
  return (
    !!call &&
    (ts.isCallExpression(call) || ts.isNewExpression(call)) &&
    /Effect$|Observable|onMount/.test(call.expression.getText())
  );
}
