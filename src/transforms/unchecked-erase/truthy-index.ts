// A search's result is tested for truth, where -1 is truthy and the first position is not.
//
//   if (index) options[index] = option; else options.push(option);   →   if (index !== -1) …
import { ts } from "ts-morph";
import { lookupIn, mutationsIn } from "../../analysis/collections/mutations.js";
import { statementsAfter } from "../../analysis/collections/presence.js";
import { alwaysLeaves } from "../../analysis/flow/order.js";
import { sameExpression } from "../../analysis/project/expression-key.js";
import { fileIndex } from "../../analysis/project/file-index.js";
import { isNot, writerOf } from "../../analysis/project/operators.js";
import { excerpt, unwrap } from "../../analysis/project/syntax.js";
import { findAll } from "../../analysis/project/tree.js";
import { sameCollection } from "../../analysis/values/paths.js";
import { insertAt, replace } from "../../rewrite/edit.js";
import { type Candidate, chooseRepair } from "../requirements/choose.js";
import type { Finding } from "../rule.js";

/** `if (index)` as `if (index !== -1)`. */
export function comparedWithMiss(test: ts.Expression): Candidate {
  const { parent } = test;
  const edits = isNot(parent)
    ? [replace(parent, `${test.getText()} === -1`)]
    : [insertAt(test.end, " !== -1")];
  return {
    form: "guard",
    unmet: "The test also spares the first element, which may be meant.",
    edits: () => edits,
  };
}

export function truthyIndices(file: ts.SourceFile): Finding[] {
  return fileIndex(file).ifs.flatMap((statement): Finding[] => {
    const { expression } = statement;
    const test = unwrap(isNot(expression) ? expression.operand : expression);
    const lookup = ts.isBinaryExpression(test) ? undefined : lookupIn(test);
    if (!lookup) return [];
    const isArray = (value: ts.Expression): boolean => sameCollection(value, lookup.collection);
    const decided = [statement, ...(alwaysLeaves(statement.thenStatement) ? statementsAfter(statement) : [])];
    const changes = decided
      .flatMap((part) => mutationsIn(part))
      .filter(({ collection }) => isArray(collection));
    const stores = decided
      .flatMap((part) => findAll(part, ts.isElementAccessExpression))
      .filter((slot) => isArray(slot.expression) && writerOf(slot));
    // A `splice` is reported itself, and code that works at the front or on a neighbour means the first position.
    const isUpsert =
      changes.every(({ at }) => at === "end") &&
      stores.every(({ argumentExpression }) => sameExpression(argumentExpression, test));
    if (changes.length + stores.length === 0 || !isUpsert) return [];
    const message = `${excerpt(lookup.call)} is -1, which is truthy, when nothing matches, and 0, which is falsy, for the first element`;
    return [
      {
        level: "bug",
        node: expression,
        message,
        remedy: chooseRepair([comparedWithMiss(test)], { otherwise: "Compare with -1." }),
      },
    ];
  });
}
