// Finds the values that a piece of code names.
import type { ts } from "ts-morph";
import { expressionKey, sameExpression } from "../../analysis/project/expression-key.js";
import { memo } from "../../analysis/project/memo.js";
import { writerOf } from "../../analysis/project/operators.js";
import { isValue } from "../../analysis/project/scope.js";
import { hasPart } from "../../analysis/project/shapes.js";
import { groupBy } from "../../analysis/project/sorted.js";
import { unwrap } from "../../analysis/project/syntax.js";
import { findAll, nodesOf } from "../../analysis/project/tree.js";
import { sameCollection } from "../../analysis/values/paths.js";

export const mentions = (code: ts.Node, value: ts.Expression): boolean =>
  hasPart(code, (part) => part.kind === unwrap(value).kind && sameExpression(part, value));

export const mentionsArray = (code: ts.Node, array: ts.Expression): boolean =>
  hasPart(code, (part) => isValue(part) && sameCollection(part, array));

/** Looks nodes up by a key, going through each function once. The nodes come in source order. */
export function indexedBy<T extends ts.Node>(
  test: (node: ts.Node) => node is T,
  keysOf: (node: T) => string[],
): (routine: ts.Node, key: string) => T[] {
  const indexOf = memo((routine: ts.Node) =>
    groupBy(
      findAll(routine, test).flatMap((node) => keysOf(node).map((key) => ({ key, node }))),
      ({ key }) => key,
    ),
  );
  return (routine, key) => nodesOf(indexOf(routine).get(key) ?? []);
}

/** The places that are assigned to or deleted, by their `expressionKey`. */
export const storesIn = indexedBy(isValue, (node) => (writerOf(node) ? [expressionKey(node)] : []));
