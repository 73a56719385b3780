// Answers "which value reaches here?"
import { ts } from "ts-morph";
import { dominates } from "../flow/order.js";
import { enclosingRoutine } from "../project/routines.js";
import { type Binding, bindingOf, isReference, lastWriteBefore, writesTo } from "../project/scope.js";
import { contains, findAll } from "../project/tree.js";

/** What a variable was last given above a place in its function: a value that it may hold there. */
export function latestValue(name: ts.Expression): ts.Expression | undefined {
  const binding = bindingOf(name);
  const value = binding && lastWriteBefore(binding, name.pos)?.value;
  return value && value.end <= name.pos && enclosingRoutine(value) === enclosingRoutine(name)
    ? value
    : undefined;
}

/** The value that a variable holds on first arrival at a node, if the last write before it is always made. */
export function reachingValue(
  binding: Binding | undefined,
  at: ts.Node,
  isWanted?: (value: ts.Expression) => boolean,
): ts.Expression | undefined {
  const write = binding && lastWriteBefore(binding, at.pos);
  // Asking for some values only spares most functions their graph.
  if (!binding || !write?.value || isWanted?.(write.value) === false) return undefined;
  return writesTo(binding).length === 1 ||
    (enclosingRoutine(write.name) === enclosingRoutine(at) && dominates(write.name.parent, at))
    ? write.value
    : undefined;
}

/** The variables that code reads, and those that their values were worked out from in the same function. */
export function variablesBehind(code: ts.Node): Binding[] {
  const names = new Set(findAll(code, isReference));
  for (const name of names) {
    const value = latestValue(name);
    const pattern = ts.findAncestor(
      bindingOf(name)?.declaration,
      (node) => !ts.isBindingElement(node) && !ts.isObjectBindingPattern(node),
    );
    const source = value ?? (pattern && ts.isVariableDeclaration(pattern) ? pattern.initializer : undefined);
    if (source && enclosingRoutine(source) === enclosingRoutine(name))
      for (const other of findAll(source, isReference)) names.add(other);
  }
  return [...names]
    .flatMap((name) => bindingOf(name) ?? [])
    .filter(({ declaration, kind }) => kind !== "import" && !contains(code, declaration));
}
