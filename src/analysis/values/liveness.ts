// Answers "does other code care what a loop leaves in this variable?" Old code shares one `i` among thousands
// of loops, so each variable's uses are gone through once.
import { ts } from "ts-morph";
import { memo } from "../project/memo.js";
import { enclosingRoutine } from "../project/routines.js";
import {
  type Binding,
  isVisibleOutside,
  referencesTo,
  referencesWithin,
  writeAt,
  writesWithin,
} from "../project/scope.js";
import { ancestors, contains, isEnumeration, within } from "../project/tree.js";

/** Whether the nodes, which are in source order, all lie in the range. */
const areAllIn = (nodes: readonly ts.Node[], { pos, end }: ts.TextRange): boolean =>
  (nodes[0]?.pos ?? pos) >= pos && (nodes.at(-1)?.end ?? end) <= end;

/** Whether a variable is declared and used nowhere but in the range. */
export const isPrivateTo = (binding: Binding, range: ts.TextRange): boolean =>
  areAllIn(binding.declaredAt, range) && areAllIn(referencesTo(binding), range);

/** A loop whose head gives the variable a value without reading it. */
function setsFirst(loop: ts.Node, binding: Binding): boolean {
  const isHeaded = ts.isForStatement(loop) || isEnumeration(loop);
  const head = isHeaded ? loop.initializer : undefined;
  const [first] = head ? writesWithin(binding, head) : [];
  return (
    !!first && (!first.value ? !ts.isForStatement(loop) : referencesWithin(binding, first.value).length === 0)
  );
}

/** The uses that may see a value from elsewhere. */
const exposedUses = memo((binding: Binding): ts.Identifier[] =>
  referencesTo(binding).filter(
    (use) => !writeAt(use)?.value && !ancestors(use).some((outer) => setsFirst(outer, binding)),
  ),
);

export const routinesUsing = memo((binding: Binding): ts.Node[] => [
  ...new Set(referencesTo(binding).map(enclosingRoutine)),
]);

/** Whether no code reads what a loop leaves in a variable: every other use is in a loop that sets it first. */
export function isDeadOutside(binding: Binding, loop: ts.Node): boolean {
  const isLoopVariable = within(binding.declaredAt, loop).length > 0;
  if (!isLoopVariable && isVisibleOutside(binding)) return false;
  const home = enclosingRoutine(loop);
  return (
    areAllIn(exposedUses(binding), loop) &&
    routinesUsing(binding).every((routine) => routine === home || contains(loop, routine)) &&
    !ancestors(loop, home).some((outer) => setsFirst(outer, binding))
  );
}
