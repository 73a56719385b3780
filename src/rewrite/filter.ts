// Filter and reassign:  numbers = numbers.filter((number) => number % 2 !== 0);
import { ts } from "ts-morph";
import { isOldStyle } from "../analysis/project/language.js";
import { isBinary } from "../analysis/project/operators.js";
import { findAll } from "../analysis/project/tree.js";
import { commentLines, commentsIn } from "./comments.js";
import type { Edit } from "./edit.js";
import { editedText, negated } from "./expressions.js";
import { dropDeclarations, type FilterPlan, isNameHidden, nameElement } from "./filter-plan.js";
import { arrowParameter } from "./habits.js";
import { fits, layoutAt, type Lines } from "./layout.js";
import { replaceStatement } from "./statements.js";

/** None unless the loop only tests and removes, with a test that fits on a line. */
export function filterEdits(plan: FilterPlan): Edit[] | undefined {
  const { walk, statement, test, removesWhen, preamble, alias, onRemove, onKeep, areShared } = plan;
  if (onRemove.length + onKeep.length > 0 || preamble.length > (alias ? 1 : 0) || areShared) return undefined;
  if (test.getText().includes("\n") || isNameHidden(plan) || isBinary(test, ",")) return undefined;
  const isOld = isOldStyle(statement);
  if (isOld && /\b(?:this|arguments)\b/.test(test.getText())) return undefined;
  // After an arrow, `{` would open a block.
  if (findAll(test, ts.isObjectLiteralExpression).length > 0) return undefined;
  const { name, edits } = nameElement(plan);
  const keeps = removesWhen ? negated(test, edits) : editedText(test, edits);
  const { semi } = layoutAt(statement);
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
  const comments = commentLines(commentsIn(statement, [test]));
  return [...dropDeclarations(plan), ...replaceStatement(statement, [...comments, ...lines], 1)];
}
