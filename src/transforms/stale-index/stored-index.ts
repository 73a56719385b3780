// A position that is taken when an element is added, kept by someone else, and used to remove it much later.
//
//   pin(text) { return this.notes.push(text) - 1; }      const ticket = board.pin(text);
//   unpin(at) { this.notes.splice(at, 1); }              return () => board.unpin(ticket);
import { ts } from "ts-morph";
import { calleesOf } from "../../analysis/calls/resolve.js";
import { lengthIn } from "../../analysis/collections/counters.js";
import { type Mutation, mutationOf, mutationsIn } from "../../analysis/collections/mutations.js";
import { guardsAt } from "../../analysis/flow/guards.js";
import { namesakesIn } from "../../analysis/project/file-index.js";
import { withoutCycles } from "../../analysis/project/memo.js";
import { isBinary, withOffset, writerOf } from "../../analysis/project/operators.js";
import { enclosingRoutine, returnedValues } from "../../analysis/project/routines.js";
import { bindingOf, resolveValue, soleValue } from "../../analysis/project/scope.js";
import { hasPart } from "../../analysis/project/shapes.js";
import { filesInSight } from "../../analysis/project/sight.js";
import { excerpt, propertyRead, unwrap } from "../../analysis/project/syntax.js";
import { aliasesOf } from "../../analysis/values/aliases.js";
import { runsWithin } from "../../analysis/values/escape.js";
import { literalType } from "../../analysis/values/types/annotations.js";
import type { Finding } from "../rule.js";
import { usesThroughCalls } from "./index-list.js";

export function storedIndex(splice: Mutation): Finding[] {
  const uses = [{ node: splice.node, index: splice.position as ts.Expression }, ...usesThroughCalls(splice)];
  return uses.flatMap(({ node, index }): Finding[] => {
    const origin = keptValue(index, node);
    if (!origin || !isPositionOfNew(origin, splice.collection)) return [];
    // `if (xs[at] === x) xs.splice(at, 1)`
    if (guardsAt(splice.node).some(({ test }) => hasPart(test, ts.isElementAccessExpression))) return [];
    const message = `${excerpt(index)} is where an element stood when ${excerpt(origin)} added it; any removal since then has shifted ${excerpt(splice.collection)}`;
    return [
      {
        level: "bug",
        node,
        message,
        remedy: {
          whyNoFix: "Keep the element or an id in place of its position, and look it up when it is removed.",
        },
      },
    ];
  });
}

/** The one value of a property that is never brought up to date, or of a variable that a closure uses. */
function keptValue(index: ts.Expression, use: ts.Node): ts.Expression | undefined {
  const name = propertyRead(unwrap(index))?.name;
  if (name === undefined) {
    const value = soleValue(bindingOf(index));
    const isLater =
      !!value && !runsWithin(use, enclosingRoutine(value)) && !ts.isSourceFile(enclosingRoutine(value));
    return isLater && ts.isCallExpression(unwrap(value)) && !mutationOf(unwrap(value)) ? value : undefined;
  }
  const values = filesInSight(use.getSourceFile(), name)
    .flatMap((file) => namesakesIn(file, name))
    .flatMap(({ parent }) => {
      const writer = ts.isPropertyAccessExpression(parent) ? writerOf(parent) : undefined;
      return writer
        ? [isBinary(writer, "=") ? writer.right : undefined]
        : ts.isPropertyAssignment(parent)
          ? [parent.initializer]
          : [];
    })
    .filter((value) => !value || !literalType(value));
  return values.length === 1 ? values[0] : undefined;
}

/** `xs.push(x) - 1`, or `xs.length` in a function that pushes, or a call that returns one of those. */
const isPositionOfNew = withoutCycles(false, (expression: ts.Expression, array: ts.Expression): boolean => {
  const { base } = withOffset(resolveValue(expression));
  const isArray = (value: ts.Expression): boolean => aliasesOf(value) === aliasesOf(array);
  const pushes = (code: ts.Node): boolean =>
    mutationsIn(code).some(
      ({ at, inserts, collection }) => at === "end" && inserts === 1 && isArray(collection),
    );
  const length = propertyRead(base)?.name === "length" ? lengthIn(base, base) : undefined;
  if (length) return isArray(length.collection) && pushes(enclosingRoutine(base));
  if (!ts.isCallExpression(base)) return false;
  return mutationOf(base)
    ? pushes(base)
    : calleesOf(base.expression)
        .flatMap(returnedValues)
        .some((result) => !!result && isPositionOfNew(result, array));
});
