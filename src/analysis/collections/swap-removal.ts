import { ts } from "ts-morph";
import { isBinary } from "../project/operators.js";
import { bodyOf, enclosingRoutine, outsideFunctions } from "../project/routines.js";
import { findAll } from "../project/tree.js";
import { sameCollection } from "../values/paths.js";
import type { Mutation } from "./mutations.js";

/** `at` in `xs[at] = xs[xs.length - 1]; xs.pop()`, or in a loop that moves the rest down: the slot that really goes. */
export function slotOverwrittenFor({ method, node, collection }: Mutation): ts.Expression | undefined {
  if (method !== "pop") return undefined;
  const stores = findAll(bodyOf(enclosingRoutine(node)), ts.isElementAccessExpression, outsideFunctions);
  const isMovedInto = (slot: ts.ElementAccessExpression): boolean =>
    isBinary(slot.parent, "=") && slot.parent.left === slot && sameCollection(slot.expression, collection);
  // A heap moves its last element to the top, at a fixed slot.
  return stores.find((slot) => isMovedInto(slot) && ts.isIdentifier(slot.argumentExpression))
    ?.argumentExpression;
}
