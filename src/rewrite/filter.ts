// Filter and reassign:  numbers = numbers.filter((number) => number % 2 !== 0);
// Its plan serves remove-if too: the name of the element, and what becomes of the counters.
import { ts } from "ts-morph";
import type { FilterLoop } from "../analysis/collections/filter-loops.js";
import type { Walk } from "../analysis/collections/walks.js";
import { isOldStyle } from "../analysis/project/language.js";
import { isAssignment, isBinary, operandsOf } from "../analysis/project/operators.js";
import { type Binding, bindingOf, lookUp } from "../analysis/project/scope.js";
import { type Declared, hasPart, isUsed, isWrittenIn, withAssertion } from "../analysis/project/shapes.js";
import { unwrap } from "../analysis/project/syntax.js";
import { contains, siblingOf, siblingsOf } from "../analysis/project/tree.js";
import { isDeadOutside, isPrivateTo } from "../analysis/values/liveness.js";
import { commentLines, hasComments } from "./comments.js";
import { type Edit, replace } from "./edit.js";
import { editedText, negated } from "./expressions.js";
import { arrowParameter } from "./habits.js";
import { fits, type Lines, semicolonAt, startsLine } from "./layout.js";
import { elementAlias, statementOf } from "./loop-head.js";
import { elementNames, freshName } from "./names.js";
import { removeStatement, replaceStatement } from "./statements.js";

export interface FilterPlan extends FilterLoop, Counters {
  statement: ts.Statement;
  /** The first statement, if it only names the element. */
  alias?: Declared;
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
  const counters = counterDeclarations(walk);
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
    if (name === "_" && !isUsed(bindingOf(walk.element)) && walk.routine) return plan;
    return isAnnotated && walk.routine ? undefined : { ...plan, name };
  }
  const alias = elementAlias(preamble[0], reads);
  return { ...plan, alias, name: alias?.binding.name };
}

/** Names the element, and replaces each `xs[i]` by that name. */
export function nameElement(plan: FilterPlan): { name: string; edits: Edit[] } {
  const { alias, reads, walk } = plan;
  const name = plan.name ?? freshName(elementNames(walk.collection), walk.routine ?? walk.node);
  const others = reads.filter((read) => !alias || !contains(alias.statement, read));
  return { name, edits: others.map((read) => replace(withAssertion(read), name)) };
}

/** Whether the element's name means something else at one of the reads. */
export function isNameHidden({ name, alias, reads, walk }: FilterPlan): boolean {
  if (!name) return false;
  const own = alias?.binding ?? bindingOf(walk.element);
  const isInHead = walk.collection.getText().split(/\W+/).includes(name);
  return isInHead || reads.some((read) => lookUp(name, read) !== own);
}

/** None if the counters mean something to other code, or their values may be out of date when the loop starts. */
export function counterDeclarations({ counter, node, bound, direction }: Walk): Counters | undefined {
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
  const onlyDeclaresThem = (above: ts.Statement | undefined): above is ts.VariableStatement =>
    !!above &&
    ts.isVariableStatement(above) &&
    !above.modifiers &&
    !hasComments(above) &&
    above.declarationList.declarations.every(({ name }) => isCounter(name));
  const declarations: ts.Statement[] = [];
  for (let above = siblingOf(node, -1); onlyDeclaresThem(above); above = siblingOf(above, -1))
    declarations.push(above);
  const own = { pos: (declarations.at(-1) ?? node).pos, end: node.end };
  if (counters.every((binding) => isPrivateTo(binding, own) && isDeadOutside(binding, node)))
    return { declarations, areShared: false };
  const isReusable = (binding: Binding): boolean =>
    !!head && isWrittenIn(binding, head) && isDeadOutside(binding, node);
  return counters.every(isReusable) ? { declarations: [], areShared: true } : undefined;
}

/** None unless the loop only tests and removes, with a test that fits on a line. */
export function filterEdits(plan: FilterPlan): Edit[] | undefined {
  const { walk, statement, test, removesWhen, preamble, alias, onRemove, onKeep, areShared } = plan;
  if (onRemove.length + onKeep.length > 0 || preamble.length > (alias ? 1 : 0) || areShared) return undefined;
  if (test.getText().includes("\n") || isNameHidden(plan) || isBinary(test, ",")) return undefined;
  const isOld = isOldStyle(statement);
  if (isOld && /\b(?:this|arguments)\b/.test(test.getText())) return undefined;
  // After an arrow, `{` would open a block.
  if (hasPart(test, ts.isObjectLiteralExpression)) return undefined;
  const { name, edits } = nameElement(plan);
  const keeps = removesWhen ? negated(test, edits) : editedText(test, edits);
  const semi = semicolonAt(statement);
  const array = walk.collection.getText();
  const opening = `${array} = ${array}.filter(`;
  const arrow = `${arrowParameter(name, statement)} =>`;
  const oneLine = `${opening}${arrow} ${keeps})${semi}`;
  let lines: Lines = [oneLine];
  if (isOld) lines = [`${opening}function (${name}) {`, [`return ${keeps}${semi}`], `})${semi}`];
  else if (!fits(oneLine, statement)) {
    const callback = fits(`${arrow} ${keeps},`, statement, 1)
      ? [`${arrow} ${keeps},`]
      : [arrow, [`${keeps},`]];
    lines = [opening, callback, `)${semi}`];
  }
  const replacement = replaceStatement(statement, [...commentLines(statement, [test]), ...lines], 1);
  return [...plan.declarations.map(removeStatement), ...replacement];
}
