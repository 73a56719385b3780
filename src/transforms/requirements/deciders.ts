// Finds the code that decides whether an iteration removes its element.
import { ts } from "ts-morph";
import { endsWalk, type Walk } from "../../analysis/collections/walks.js";
import { callbackLoopCalling } from "../../analysis/flow/callback-loops.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { conditionOf } from "../../analysis/flow/jumps.js";
import { isAssignment, operandsOf, writerOf } from "../../analysis/project/operators.js";
import { enclosingStatement, isFunction, outsideFunctions } from "../../analysis/project/routines.js";
import { type Binding, bindingOf, isReference, writesWithin } from "../../analysis/project/scope.js";
import { isUsedIn, isWrittenIn } from "../../analysis/project/shapes.js";
import { ancestors, contains, findAll, isEnumeration } from "../../analysis/project/tree.js";

export interface Deciders {
  /** The tests on the way to a removal, and what the iteration computes for them. */
  tests: ts.Node[];
  /** The same for the tests that end the loop. */
  exits: ts.Node[];
  /** A variable among `tests` whose value comes from an earlier iteration. */
  carried?: ts.Identifier;
}

export function decidersOf(removals: readonly ts.Node[], walk: Walk): Deciders {
  const { body } = walk;

  const jumps = findAll(body, (part) => endsWalk(part, walk), outsideFunctions);
  const exits = [...otherTestsInHead(walk), ...jumps.flatMap((jump) => testsOnTheWay(jump, body))];
  const isExitTest = (test: ts.Node): boolean => {
    const branching = ts.findAncestor(test, ts.isStatement) as ts.Node;
    const holds = (node: ts.Node): boolean => contains(branching, node);
    return exits.includes(test) && jumps.some(holds) && !removals.some(holds);
  };
  const tests = removals
    .flatMap((removal) => testsOnTheWay(removal, body))
    .filter((test) => !isExitTest(test));
  return { ...withSources(tests, walk), exits: withSources(exits, walk).tests };
}

/** All that is evaluated to choose the way to a node: conditions, cases, the heads of inner loops, what may throw into a `catch`. */
function testsOnTheWay(node: ts.Node, body: ts.Node): ts.Node[] {
  const tests: ts.Node[] = guardsAt(node, body).map(({ test }) => test);
  for (const outer of ancestors(node, body)) {
    if (ts.isSwitchStatement(outer) || ts.isCaseClause(outer) || isEnumeration(outer))
      tests.push(outer.expression);
    else if (ts.isCatchClause(outer)) tests.push(outer.parent.tryBlock);
    else if (isFunction(outer)) tests.push(callbackLoopCalling(outer)?.collection ?? outer);
  }
  // A `continue` inside a larger statement is no guard of what follows, but decides about it.
  const isSkip = (part: ts.Node): boolean => ts.isContinueStatement(part) || ts.isReturnStatement(part);
  const skips = findAll(body, (part) => part.end <= node.pos && isSkip(part), outsideFunctions);
  return [...tests, ...skips.flatMap((skip) => guardsAt(skip, body).map(({ test }) => test))];
}

function withSources(roots: readonly ts.Node[], walk: Walk): Pick<Deciders, "tests" | "carried"> {
  const tests = new Set(roots);
  const own = [walk.index, bindingOf(walk.counter?.limit)];
  let carried: ts.Identifier | undefined;
  for (const test of tests) {
    for (const use of findAll(test, isReference)) {
      const binding = bindingOf(use);
      const writes = binding && !own.includes(binding) ? writesWithin(binding, walk.node) : [];
      if (binding && writes.length > 0 && !isSetInIteration(binding, use, walk)) carried ??= use;
      for (const { name } of writes.filter((write) => contains(walk.body, write.name))) {
        const value = valueStoredIn(name);
        if (value) tests.add(value);
        for (const source of testsOnTheWay(name, walk.body)) tests.add(source);
      }
    }
  }
  return { tests: [...tests], carried };
}

/** What the assignment or declaration around a written name stores, or takes apart. */
function valueStoredIn(node: ts.Node): ts.Expression | undefined {
  if (isAssignment(node)) return node.right;
  if (ts.isVariableDeclaration(node)) return node.initializer;
  return ts.isStatement(node) ? undefined : valueStoredIn(node.parent);
}

/** Whether each iteration gives the variable a new value before this use. */
function isSetInIteration(binding: Binding, use: ts.Identifier, walk: Walk): boolean {
  const { node, body, element, routine } = walk;
  if (binding.kind !== "var" && contains(routine ?? body, binding.declaration)) return true;
  if (element && isWrittenIn(binding, element)) return true;
  const start = ts.isForStatement(node) ? node.initializer : undefined;
  const write = writesWithin(binding, node).find(({ name }) => !start || !contains(start, name));
  if (!write) return true;
  const statement = enclosingStatement(write.name);
  const isPlain = write.value ? !isUsedIn(binding, write.value) : !writerOf(write.name);
  return isPlain && write.name.pos <= use.pos && !!statement && contains(statement.parent, use);
}

/** What a loop's condition asks besides its bound. */
export function otherTestsInHead({ node, counter }: Walk): ts.Expression[] {
  const condition = conditionOf(node);
  return condition ? operandsOf(condition, "&&").filter((test) => test !== counter?.test) : [];
}
