// Finds the values that a piece of code names.
import { ts } from "ts-morph";
import { expressionKey, sameExpression } from "../../analysis/project/expression-key.js";
import { memo } from "../../analysis/project/memo.js";
import { writerOf } from "../../analysis/project/operators.js";
import { isValue } from "../../analysis/project/scope.js";
import { groupBy } from "../../analysis/project/sorted.js";
import { propertyRead, unwrap, wrapped } from "../../analysis/project/syntax.js";
import { findAll, nodesOf } from "../../analysis/project/tree.js";
import { sameCollection } from "../../analysis/values/paths.js";

export const mentions = (code: ts.Node, value: ts.Expression): boolean =>
  findAll(code, (part) => part.kind === unwrap(value).kind && sameExpression(part, value)).length > 0;

export const mentionsArray = (code: ts.Node, array: ts.Expression): boolean =>
  findAll(code, (part) => isValue(part) && sameCollection(part, array)).length > 0;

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

/** Whether a property is read of the value, which throws if it is missing. */
export function isDereferenced(value: ts.Node): boolean {
  const node = wrapped(value);
  return propertyRead(node.parent)?.object === node && !ts.isOptionalChain(node.parent);
}
