// Walks a copy:  for (const child of this.children)  →  for (const child of this.children.slice())
import { ts } from "ts-morph";
import type { Walk } from "../analysis/collections/walks.js";
import { statementsOf } from "../analysis/project/tree.js";
import { afterTrailingComments } from "./comments.js";
import { type Edit, insertAt } from "./edit.js";
import { asReceiver } from "./expressions.js";
import { fits, indentOf, layoutAt, lineEnd, type Lines, render, replace, startsLine } from "./layout.js";
import { surround } from "./statements.js";

/** Makes an expression give a copy: `xs.slice()` of an array, `Array.from(xs)` of anything else. */
export function copied(collection: ts.Expression, isArray: boolean): Edit {
  if (!isArray) return replace(collection, `Array.from(${collection.getText()})`);
  const { parent } = collection;
  const copy = `${asReceiver(collection)}.slice()`;
  const optionalCopy = `${asReceiver(collection)}?.slice()`;
  if (!ts.isPropertyAccessExpression(parent))
    return replace(collection, ts.isOptionalChain(collection) ? optionalCopy : copy);
  const mark = parent.questionDotToken;
  if (!mark) return replace(collection, copy);
  // The `?.` moves from before the method to before `slice`.
  const gap = parent.getSourceFile().text.slice(collection.end, mark.getStart());
  return { start: collection.getStart(), end: mark.end, text: `${optionalCopy}${gap}.` };
}

/** The same in a walk's head. An unbraced body moves to the next line if its own gets too long. */
export function copiedInHead({ node, body }: Walk, collection: ts.Expression, isArray: boolean): Edit[] {
  const copy = copied(collection, isArray);
  const line = node.getText();
  const longer = " ".repeat(copy.text.length - collection.getWidth()) + line;
  if (
    !ts.isForOfStatement(node) ||
    ts.isBlock(body) ||
    !startsLine(node) ||
    !fits(line, node) ||
    fits(longer, node)
  )
    return [copy];
  const { eol, indent, unit } = layoutAt(node);
  const isBare = node.getSourceFile().text.slice(body.pos, body.getStart()) === " ";
  return isBare ? [copy, { start: body.pos, end: body.getStart(), text: eol + indent + unit }] : [copy];
}

/** Puts lines at the start of each iteration. None where the body is an arrow function's expression. */
export function prependToBody({ body }: Pick<Walk, "body">, lines: Lines): Edit[] | undefined {
  if (!ts.isStatement(body) && !ts.isBlock(body)) return undefined;
  const [first] = statementsOf(body);
  if (!first) return undefined;
  if (!ts.isBlock(body) || !startsLine(first)) return surround(first, { before: lines });
  // Above the first statement's comments, which belong to it.
  const { text } = body.getSourceFile();
  const layout = layoutAt(first);
  const code = render(lines, layout);
  const guard = /^[([`]/.test(first.getText()) && !/[;}]$/.test(code) ? ";" : "";
  const position = lineEnd(text, afterTrailingComments(text, body.getStart() + 1));
  return [insertAt(position, layout.eol + indentOf(first) + code + guard)];
}
