// Keeps a `splice` from running at -1:
//
//   guests.splice(guests.indexOf(name), 1);   →   const index = guests.indexOf(name);
//                                                 if (index !== -1) guests.splice(index, 1);
import { ts } from "ts-morph";
import { isPure } from "../analysis/calls/effects.js";
import { type Mutation, mutationOf } from "../analysis/collections/mutations.js";
import { callbackLoopCalling } from "../analysis/flow/callback-loops.js";
import { bindingOf } from "../analysis/project/scope.js";
import { methodCall, unwrap, wrapped } from "../analysis/project/syntax.js";
import { asStatement, siblingOf, siblingsOf } from "../analysis/project/tree.js";
import { commentLines, hasComments } from "./comments.js";
import { type Edit, insertAt, replace } from "./edit.js";
import { editedText, movedText } from "./expressions.js";
import { declare, ifLines, layoutAt, render, semicolonAt } from "./layout.js";
import { elementNames, nameBeside } from "./names.js";
import { codeEnd, replaceArrowBody, replaceStatement } from "./statements.js";

/**
 * None where the `splice` is part of a larger expression, or its arguments may have effects that a guard would
 * skip. `search` is the code of a look-up that takes the place of its first argument.
 */
export function indexGuard({ node, position, collection }: Mutation, search?: string): Edit[] | undefined {
  const holder = wrapped(node).parent;
  const isArrow = ts.isArrowFunction(holder);
  const isWhole = isArrow || ts.isExpressionStatement(holder) || ts.isReturnStatement(holder);
  if (!position || !isWhole || (isArrow && (holder.type || hasComments(holder)))) return undefined;
  // `take().splice(…)` and `xs.splice(i, 1, make())`
  if (!isPure(collection) || !methodCall(node)?.args.slice(1).every(isPure)) return undefined;
  const variable = search ? undefined : bindingOf(position);
  const isSkippable = ts.isOptionalChain(node) && (!!search || !ts.isOptionalChain(unwrap(position)));
  // The search would run before the `?.` that skips it.
  if (!variable && isSkippable) return undefined;
  if (!variable && !search && !ts.isCallExpression(unwrap(position))) return undefined;

  const name = variable?.name ?? nameBeside(holder, "index", `${elementNames(collection)[0]}Index`);
  const { semi, indent, unit } = layoutAt(holder);
  const splice = variable ? node.getText() : withIndex(node, position, name);
  const declaration = variable ? [] : [declare("const", name, search ?? position.getText(), holder)];
  const body = (variable ? movedText(node, indent + unit) : splice) + semi;
  const guarded = ifLines(`${name} !== -1`, [body], holder, Number(isArrow || !siblingsOf(holder)));
  // A function goes on returning what was removed.
  const result = `${name} !== -1 ? ${splice} : []`;
  const isReturned = !ts.isExpressionStatement(holder) && callbackLoopCalling(holder)?.method !== "forEach";
  if (isReturned && variable) return [replace(node, wrapped(node) === node ? result : `(${result})`)];
  if (isReturned && wrapped(node) !== node) return undefined;
  const lines = [...declaration, ...(isReturned ? [`return ${result}${semi}`] : guarded)];
  if (isArrow) return [replaceArrowBody(holder, lines)];

  // In an unbraced body, a new `if` would take a following `else` for its own.
  return replaceStatement(holder, [...commentLines(holder, [node]), ...lines], 2);
}

/** `xs.splice(xs.indexOf(x) >>> 0, 1)` removes nothing at -1, and needs no statement of its own. */
export function unsignedIndex({ position, inserts }: Mutation): Edit[] | undefined {
  // What is inserted would be appended.
  if (inserts !== 0) return undefined;
  return position && ts.isLeftHandSideExpression(position) ? [insertAt(position.end, " >>> 0")] : undefined;
}

/** A call that was broken over lines for its search is joined again. */
function withIndex(call: ts.CallExpression, position: ts.Expression, name: string): string {
  const text = editedText(call, [replace(position, name)]);
  if (!text.includes("\n") || hasComments(call, [position])) return text;
  const args = call.arguments.map((argument) => (argument === position ? name : argument.getText()));
  return `${call.expression.getText().replace(/\s*\n\s*(?=\??\.)/g, "")}(${args.join(", ")})`;
}

/** One `if` around statements in a row that each splice at the same variable. Each of them gets the same edits. */
export function sharedGuard({ node, position }: Mutation): Edit[] | undefined {
  const index = bindingOf(position);
  const statement = asStatement(node);
  const isAlike = (other: ts.Statement | undefined): other is ts.ExpressionStatement => {
    const splice = other && ts.isExpressionStatement(other) ? mutationOf(other.expression) : undefined;
    if (splice?.inserts !== 0 || bindingOf(splice.position) !== index) return false;
    return isPure(splice.collection) && !other?.getText().includes("\n");
  };
  if (!index || !isAlike(statement)) return undefined;
  const row = [statement];
  for (let above = siblingOf(statement, -1); isAlike(above); above = siblingOf(above, -1)) row.unshift(above);
  for (let below = siblingOf(statement, 1); isAlike(below); below = siblingOf(below, 1)) row.push(below);
  const [first = statement, last = statement] = [row[0], row.at(-1)];
  const span = { start: first.getStart(), end: codeEnd(last) };
  if (row.length === 1 || /\/[/*]/.test(node.getSourceFile().text.slice(span.start, span.end)))
    return undefined;
  const body = row.map((part) => part.expression.getText() + semicolonAt(part));
  return [{ ...span, text: render(ifLines(`${index.name} !== -1`, body, first), layoutAt(first)) }];
}
