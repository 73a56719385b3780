// What the filter and remove-if forms share: the element's name, and what becomes of the loop's counters.
import { ts } from "ts-morph";
import type { FilterLoop } from "../analysis/collections/filter-loops.js";
import type { Walk } from "../analysis/collections/walks.js";
import { isAssignment, operandsOf } from "../analysis/project/operators.js";
import {
  type Binding,
  bindingOf,
  lookUp,
  referencesTo,
  writesTo,
  writesWithin,
} from "../analysis/project/scope.js";
import { unwrap } from "../analysis/project/syntax.js";
import { contains, siblingOf, siblingsOf } from "../analysis/project/tree.js";
import { isDeadOutside, isPrivateTo } from "../analysis/values/liveness.js";
import { hasComments } from "./comments.js";
import type { Edit } from "./edit.js";
import { replace, startsLine } from "./layout.js";
import { statementOf } from "./loop-head.js";
import { elementNames, freshName } from "./names.js";
import { removeStatement } from "./statements.js";

export interface FilterPlan extends FilterLoop, Counters {
  statement: ts.Statement;
  /** A first statement such as `const job = jobs[i]`, which a head can take over. */
  alias?: ts.VariableStatement;
  /** The name that the element has already. */
  name?: string;
}

interface Counters {
  /** The statements above the loop that only declare its counters. */
  declarations: ts.Statement[];
  /** Other loops use the counters too, so the loop goes on declaring or setting them. */
  areShared: boolean;
}

export function planFilter(filterLoop: FilterLoop): FilterPlan | undefined {
  const { walk, preamble, reads, plumbing } = filterLoop;
  const statement = statementOf(walk);
  const counters = countersOf(walk);
  if (!statement || !counters || ts.isLabeledStatement(statement.parent)) return undefined;
  if (!siblingsOf(statement) && !startsLine(statement)) return undefined;
  // These would go with their comments.
  if ([...plumbing, ...reads.map(withAssertion)].some((part) => hasComments(part))) return undefined;
  if (walk.element && !ts.isIdentifier(walk.element)) return undefined;
  const plan = { ...filterLoop, ...counters, statement };
  if (walk.element) {
    const isAnnotated = !!(walk.element.parent as ts.ParameterDeclaration).type;
    const name = walk.element.getText();
    // A placeholder such as `_` is no name for an element that is now used.
    if (name === "_" && referencesTo(bindingOf(walk.element) as Binding).length === 0 && walk.routine)
      return plan;
    return isAnnotated && walk.routine ? undefined : { ...plan, name };
  }
  const [first] = preamble;
  if (!first || !ts.isVariableStatement(first) || hasComments(first)) return plan;
  const [{ name, type, initializer }, second] = first.declarationList.declarations as unknown as [
    ts.VariableDeclaration,
    unknown,
  ];
  const binding = bindingOf(name);
  const isAlias =
    !second && !type && !!initializer && reads.some((read) => withAssertion(read) === initializer);
  return isAlias && binding && writesTo(binding).length === 1
    ? { ...plan, alias: first, name: binding.name }
    : plan;
}

/** `xs[i]!` for `xs[i]`, if it is written so. */
const withAssertion = (read: ts.Expression): ts.Node =>
  ts.isNonNullExpression(read.parent) ? read.parent : read;

/** Names the element, and replaces each `xs[i]` by that name. */
export function nameElement({ name: known, alias, reads, walk }: FilterPlan): {
  name: string;
  edits: Edit[];
} {
  const name = known ?? freshName(elementNames(walk.collection), walk.routine ?? walk.node);
  const others = reads.filter((read) => !alias || !contains(alias, read));
  return { name, edits: others.map((read) => replace(withAssertion(read), name)) };
}

/** Whether the element's name means something else at one of the reads. */
export const isNameHidden = ({ name, alias, reads, walk }: FilterPlan): boolean => {
  const own = bindingOf(walk.element ?? alias?.declarationList.declarations[0]?.name);
  const isInHead = walk.collection
    .getText()
    .split(/\W+/)
    .includes(name ?? "?");
  return isInHead || (!!name && reads.some((read) => lookUp(name, read) !== own));
};

export const dropDeclarations = ({ declarations }: Counters): Edit[] => declarations.map(removeStatement);

/** None if the counters mean something to other code, or their values may be out of date when the loop starts. */
export function countersOf({ counter, node, bound, direction }: Walk): Counters | undefined {
  if (!counter) return { declarations: [], areShared: false };
  const limit = bound === "cached" && direction === "forward" ? bindingOf(counter.limit) : undefined;
  if (bound === "cached" && direction === "forward" && !limit) return undefined;
  const counters = limit ? [counter.index, limit] : [counter.index];
  const isCounter = (name: ts.Node): boolean => counters.includes(bindingOf(name) as Binding);
  const head = ts.isForStatement(node) ? node.initializer : undefined;
  const targets = !head
    ? []
    : ts.isVariableDeclarationList(head)
      ? head.declarations.map(({ name }) => name)
      : operandsOf(head, ",").map((part) => (isAssignment(part) ? unwrap(part.left) : part));
  if (!targets.every(isCounter)) return undefined;
  const declarations: ts.VariableStatement[] = [];
  for (
    let above = siblingOf(node, -1);
    above && ts.isVariableStatement(above);
    above = siblingOf(above, -1)
  ) {
    if (
      above.modifiers ||
      hasComments(above) ||
      !above.declarationList.declarations.every(({ name }) => isCounter(name))
    )
      break;
    declarations.push(above);
  }
  const own = { pos: (declarations.at(-1) ?? node).pos, end: node.end };
  if (counters.every((binding) => isPrivateTo(binding, own) && isDeadOutside(binding, node)))
    return { declarations, areShared: false };
  const isReusable = (binding: Binding): boolean =>
    !!head && writesWithin(binding, head).length > 0 && isDeadOutside(binding, node);
  return counters.every(isReusable) ? { declarations: [], areShared: true } : undefined;
}
