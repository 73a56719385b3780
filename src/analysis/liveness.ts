import { ts } from "ts-morph";
import { scriptOf } from "./codebase.js";
import { type Binding, isVisibleOutside, referencesTo, writeAt, writesWithin } from "./scope.js";
import { ancestors, contains, enclosingRoutine } from "./syntax.js";

/** Whether no code reads what a loop leaves in a variable: every other use is in a loop that sets it first. */
export function isDeadOutside(
  binding: Binding,
  loop: ts.Node,
  ownStatements: readonly ts.Node[] = [],
): boolean {
  const isComponent = !!scriptOf(loop).component;
  const isLoopVariable = binding.declaredAt.some((name) => contains(loop, name));
  if (!isLoopVariable && isVisibleOutside(binding, isComponent)) return false;
  const setsFirst = (outer: ts.Node): boolean => {
    const isHeaded = ts.isForStatement(outer) || ts.isForInStatement(outer) || ts.isForOfStatement(outer);
    return (
      isHeaded &&
      !contains(outer, loop) &&
      !!outer.initializer &&
      writesWithin(binding, outer.initializer).length > 0
    );
  };
  return referencesTo(binding).every(
    (use) =>
      [loop, ...ownStatements].some((part) => contains(part, use)) ||
      (enclosingRoutine(use) === enclosingRoutine(loop) &&
        (!!writeAt(use)?.value || ancestors(use).some(setsFirst))),
  );
}
