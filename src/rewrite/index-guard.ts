// Keeps a `splice` from running at -1:
//
//   guests.splice(guests.indexOf(name), 1);   →   const index = guests.indexOf(name);
//                                                 if (index !== -1) guests.splice(index, 1);
import { ts } from "ts-morph";
import { isPure } from "../analysis/effects.js";
import type { Mutation } from "../analysis/mutations.js";
import { bindingOf } from "../analysis/scope.js";
import { asStatement, methodCall, siblingsOf, unwrap, wrapped } from "../analysis/syntax.js";
import { commentLines, commentsIn, hasComments } from "./comments.js";
import { type Edit, insertAt } from "./edit.js";
import { editedText } from "./expressions.js";
import { fits, headOf, layoutAt, type Lines, render, replace } from "./layout.js";
import { constantKeyword } from "./loop-head.js";
import { elementNames, nameBeside } from "./names.js";
import { replaceStatement } from "./statements.js";

/** None where the result of the `splice` is used, or the arguments may have effects that a guard would skip. */
export function indexGuard({ node, position, collection }: Mutation): Edit[] | undefined {
  const statement = asStatement(node);
  const { parent } = wrapped(node);
  const arrow = ts.isArrowFunction(parent) && !parent.type ? parent : undefined;
  const holder = statement ?? arrow;
  if (!position || !holder || !isPure(collection) || !methodCall(node)?.args.slice(1).every(isPure))
    return undefined;
  const variable = bindingOf(position);
  // The search now runs before the `?.` that would have skipped it.
  if (!variable && ts.isOptionalChain(node) && !ts.isOptionalChain(unwrap(position))) return undefined;
  if (!variable && !ts.isCallExpression(unwrap(position))) return undefined;
  if (arrow && hasComments(arrow)) return undefined;
  const name = variable?.name ?? nameBeside(holder, "index", `${elementNames(collection)[0]}Index`);
  const { semi } = layoutAt(holder);
  const splice = editedText(node, variable ? [] : [replace(position, name)]);
  const search = variable ? [] : [`${constantKeyword(node)} ${name} = ${position.getText()}${semi}`];
  const found = `${name} !== -1`;
  if (!statement) {
    // An arrow function goes on returning what was removed.
    const result = `${found} ? ${splice} : []`;
    if (variable) return [replace(node, result)];
    const body = render(["{", [...search, `return ${result}${semi}`], "}"], layoutAt(holder));
    return [
      { start: (holder as ts.ArrowFunction).equalsGreaterThanToken.end, end: holder.end, text: ` ${body}` },
    ];
  }
  const isBare = !siblingsOf(statement);
  const condition = headOf("if", found, node);
  const oneLine = `${condition} ${splice}${semi}`;
  if (variable && !isBare && splice.includes("\n")) return [insertAt(statement.getStart(), `${condition} `)];
  const guarded: Lines = fits(oneLine, statement, Number(isBare))
    ? [oneLine]
    : [`${condition} {`, [splice + semi], "}"];
  const comments = commentLines(commentsIn(statement, [node]));
  // In an unbraced body, a new `if` would take a following `else` for its own.
  return replaceStatement(statement, [...comments, ...search, ...guarded], 2);
}
