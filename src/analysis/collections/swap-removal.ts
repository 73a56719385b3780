import { ts } from "ts-morph";
import type { Mutation } from "./mutations.js";
import { sameCollection } from "../values/paths.js";
import { enclosingRoutine, findAll, isBinary, outsideFunctions } from "../project/syntax.js";

/** `at` in `xs[at] = xs[xs.length - 1]; xs.pop()`, or in a loop that moves the rest down: the slot that really goes. */
export function slotOverwrittenFor({ method, node, collection }: Mutation): ts.Expression | undefined {
  if (method !== "pop") return undefined;
  const routine = enclosingRoutine(node);
  const stores = findAll(
    routine,
    ts.isElementAccessExpression,
    (part) => part === routine || outsideFunctions(part),
  );
  const isMovedInto = (slot: ts.ElementAccessExpression): boolean =>
    isBinary(slot.parent, ts.SyntaxKind.EqualsToken) &&
    slot.parent.left === slot &&
    sameCollection(slot.expression, collection);
  // A heap moves its last element to the top, at a fixed slot.
  return stores.find((slot) => isMovedInto(slot) && ts.isIdentifier(slot.argumentExpression))
    ?.argumentExpression;
}
