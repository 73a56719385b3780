// What is known to be true or false whenever control arrives at a node.
import { ts } from "ts-morph";
import { equalSides, isBinary, isNot } from "../project/operators.js";
import { enclosingRoutine } from "../project/routines.js";
import { unwrap } from "../project/syntax.js";
import { contains } from "../project/tree.js";
import { graphAround, type Guard, stretchOf } from "./graph.js";

/** What follows from a test coming out as `holds`. */
export function consequences(expression: ts.Expression, holds: boolean): Guard[] {
  const test = unwrap(expression);
  if (isNot(test)) return consequences(test.operand, !holds);
  if (isBinary(test, holds ? "&&" : "||"))
    return [...consequences(test.left, holds), ...consequences(test.right, holds)];
  return [{ test, holds }];
}

/**
 * The tests that were passed on the way to a node, nearest first, inside `limit` (by default its function).
 * Whether a test is still true on arrival is for the caller to judge.
 */
export function guardsAt(node: ts.Node, limit: ts.Node = enclosingRoutine(node)): Guard[] {
  const guards: Guard[] = [];
  for (
    let inner = node;
    inner !== limit && !ts.isSourceFile(inner) && contains(limit, inner);
    inner = graphAround(inner).root
  ) {
    for (
      let point = stretchOf(inner).from.guard;
      point?.outcome && contains(limit, point.outcome.test);
      point = point.dominator?.guard
    )
      guards.push(point.outcome);
  }
  return guards;
}

/** The pairs of expressions that were found equal on the way to a node, each way round. */
export const equalitiesAt = (node: ts.Node, limit?: ts.Node): [ts.Expression, ts.Expression][] =>
  guardsAt(node, limit).flatMap(({ test, holds }) => equalSides(test, holds));
