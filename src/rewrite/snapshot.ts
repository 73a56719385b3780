// Walks a copy:  for (const child of this.children)  →  for (const child of this.children.slice())
import { ts } from "ts-morph";
import type { Walk } from "../analysis/collections/walks.js";
import { isOldStyle } from "../analysis/project/language.js";
import { parametersOf } from "../analysis/project/routines.js";
import { isUsed } from "../analysis/project/shapes.js";
import { unwrap } from "../analysis/project/syntax.js";
import { hasComments } from "./comments.js";
import { type Edit, replace } from "./edit.js";
import { asReceiver } from "./expressions.js";
import { fits, layoutAt, startsLine } from "./layout.js";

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
  if (!ts.isForOfStatement(node) || ts.isBlock(body) || !startsLine(node)) return [copy];
  if (!fits(line, node) || fits(longer, node)) return [copy];
  const { eol, indent, unit } = layoutAt(node);
  const isBare = node.getSourceFile().text.slice(body.pos, body.getStart()) === " ";
  return isBare ? [copy, { start: body.pos, end: body.getStart(), text: eol + indent + unit }] : [copy];
}

/** For a map or something like one. `forEach((value, key) => …)` becomes `forEach(([key, value]) => …)` on the entries. */
export function copyOfKeyed(walk: Walk): Edit[] | undefined {
  const { node, routine, callbackLoop, collection, self, body } = walk;
  if (ts.isForOfStatement(node))
    return ts.isOptionalChain(node.expression) ? undefined : copiedInHead(walk, node.expression, false);
  if (!routine || !callbackLoop || unwrap(callbackLoop.callback) !== routine || ts.isOptionalChain(node))
    return undefined;
  const [value, key] = parametersOf(routine);
  if (!value || isUsed(self) || hasComments(routine, [body])) return undefined;
  if (!key) return [replace(collection, `Array.from(${collection.getText()}.values())`)];
  const { end } = routine.parameters.at(-1) as ts.Node;
  const text = `[${key.name.getText()}, ${value.name.getText()}]`;
  return [copied(collection, false), { start: value.getStart(), end, text }];
}

export const copyText = (collection: ts.Expression, isArray: boolean): string =>
  isArray
    ? `${asReceiver(collection)}.slice()`
    : isOldStyle(collection)
      ? `Array.prototype.slice.call(${collection.getText()})`
      : `Array.from(${collection.getText()})`;
