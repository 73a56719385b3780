// Answers "which value reaches here?"
import type { ts } from "ts-morph";
import { dominates } from "../flow/order.js";
import { enclosingRoutine } from "../project/routines.js";
import { type Binding, bindingOf, lastWriteBefore, writesTo } from "../project/scope.js";

/** What a variable was last given above a place in its function: a value that it may hold there. */
export function latestValue(name: ts.Expression): ts.Expression | undefined {
  const binding = bindingOf(name);
  const value = binding && lastWriteBefore(binding, name.pos)?.value;
  return value && value.end <= name.pos && enclosingRoutine(value) === enclosingRoutine(name)
    ? value
    : undefined;
}

/** The value that a variable holds on first arrival at a node, if the last write before it is always made. */
export function reachingValue(binding: Binding | undefined, at: ts.Node): ts.Expression | undefined {
  const write = binding && lastWriteBefore(binding, at.pos);
  if (!binding || !write?.value) return undefined;
  return writesTo(binding).length === 1 ||
    (enclosingRoutine(write.name) === enclosingRoutine(at) && dominates(write.name.parent, at))
    ? write.value
    : undefined;
}
