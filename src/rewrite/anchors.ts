// Declares a variable for one run of a statement or an expression.
import { ts } from "ts-morph";
import { alwaysRuns } from "../analysis/flow/order.js";
import { enclosingRoutine, enclosingStatement } from "../analysis/project/routines.js";
import { isLoop, siblingsOf } from "../analysis/project/tree.js";
import { followsComment } from "./comments.js";
import type { Edit } from "./edit.js";
import { editedText } from "./expressions.js";
import { indentOf, layoutAt, type Lines } from "./layout.js";
import { replaceArrowBody, surround } from "./statements.js";

/** Whether a declaration may stand above a statement. After `else` it would cost a level, and linters ban it in a `case`. */
export const takesDeclaration = (statement: ts.Statement): boolean =>
  siblingsOf(statement) ? !ts.isCaseOrDefaultClause(statement.parent) : isLoop(statement.parent);

export type Anchor = ts.Statement | ts.ArrowFunction;

/** Where a variable can be declared for one run of an expression: above its statement, or in its arrow function. */
export function anchorFor(node: ts.Node): Anchor | undefined {
  const statement = enclosingStatement(node);
  if (statement) return takesDeclaration(statement) && alwaysRuns(node, statement) ? statement : undefined;
  const arrow = enclosingRoutine(node);
  if (!ts.isArrowFunction(arrow) || !alwaysRuns(node, arrow.body)) return undefined;
  // The body is indented anew as text, which would change a template, and `return` must not be left alone on its line.
  return !followsComment(arrow.body) && !/`|\\\r?\n/.test(arrow.body.getText()) ? arrow : undefined;
}

/** `edits`, with the lines above the anchor. An arrow function gets a block for them. */
export function declaredAbove(anchor: Anchor, lines: Lines, edits: Edit[]): Edit[] {
  if (!ts.isArrowFunction(anchor)) return [...surround(anchor, { before: lines }), ...edits];
  const { indent, unit, semi } = layoutAt(anchor);
  const result = editedText(anchor.body, edits).replaceAll(
    `\n${indentOf(anchor.body)}`,
    `\n${indent}${unit}`,
  );
  return [replaceArrowBody(anchor, [...lines, `return ${result}${semi}`])];
}
