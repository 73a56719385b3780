// Walks a copy:  for (const child of this.children)  →  for (const child of this.children.slice())
import { ts } from "ts-morph";
import { isOldStyle } from "../analysis/language.js";
import { bindingOf } from "../analysis/scope.js";
import { statementsOf } from "../analysis/syntax.js";
import type { Walk } from "../analysis/walks.js";
import { type Edit, insertAt } from "./edit.js";
import { asReceiver } from "./expressions.js";
import { indentOf, layoutAt, lineEnd, type Lines, render, replace, startsLine } from "./layout.js";
import { afterTrailingComments } from "./comments.js";
import { surround } from "./statements.js";

/** Makes an expression give a copy: `xs.slice()` of an array, `Array.from(xs)` of anything else. */
export function copied(collection: ts.Expression, isArray: boolean): Edit {
  if (!isArray) return replace(collection, `Array.from(${collection.getText()})`);
  const { parent } = collection;
  const isOptional = ts.isPropertyAccessExpression(parent) && !!parent.questionDotToken;
  const mayBeMissing =
    isOptional || (ts.isOptionalChain(collection) && !ts.isPropertyAccessExpression(parent));
  return replace(collection, `${asReceiver(collection)}${mayBeMissing ? "?." : "."}slice()`);
}

/** Puts lines at the start of each turn. None where the body is an arrow function's expression. */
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

/** Passes over an element of the copy that has left the array. None where the element has no plain name. */
export function skipRemoved(walk: Walk): Edit[] | undefined {
  const element = bindingOf(walk.element);
  const method = walk.iteration?.method;
  if (!element || (method && method !== "forEach" && method !== "each")) return undefined;
  const array = asReceiver(walk.collection);
  return prependToBody(walk, [
    `if (${isAbsent(array, element.name, walk.node)}) ${method ? "return" : "continue"}${layoutAt(walk.node).semi}`,
  ]);
}

const isAbsent = (array: string, element: string, at: ts.Node): string =>
  isOldStyle(at.getSourceFile()) ? `${array}.indexOf(${element}) === -1` : `!${array}.includes(${element})`;
