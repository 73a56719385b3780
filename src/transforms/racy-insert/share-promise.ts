//   if (!users.has(id)) {                 if (!users.has(id)) {
//     users.set(id, await load(id));  →     const pending = pendingUsers.get(id) ?? load(id);
//   }                                       pendingUsers.set(id, pending);
//                                           try {
//                                             users.set(id, await pending);
//                                           } finally {
//                                             pendingUsers.delete(id);
//                                           }
//                                         }
import { ts } from "ts-morph";
import { isIn } from "../../analysis/collections/presence.js";
import { alwaysRuns } from "../../analysis/flow/order.js";
import { isTypeScript } from "../../analysis/project/codebase.js";
import { namesakesIn } from "../../analysis/project/file-index.js";
import { plainFunction } from "../../analysis/project/functions.js";
import { allowsSyntaxOf } from "../../analysis/project/language.js";
import { enclosingStatement, isAsync } from "../../analysis/project/routines.js";
import { bindingOf, isConstant, lookUp } from "../../analysis/project/scope.js";
import { isThis, unwrap } from "../../analysis/project/syntax.js";
import { contains, siblingsOf } from "../../analysis/project/tree.js";
import { latestValue } from "../../analysis/values/reaching.js";
import { findMembers, typeOf } from "../../analysis/values/types/infer.js";
import { isAlways } from "../../analysis/values/types/type.js";
import { afterTrailingComments } from "../../rewrite/comments.js";
import { type Edit, insertAt, replace } from "../../rewrite/edit.js";
import { asOperand, editedText, movedText } from "../../rewrite/expressions.js";
import { fits, indentOf, layoutAt, reindent, render } from "../../rewrite/layout.js";
import { capitalize, collectionName, freshName } from "../../rewrite/names.js";
import { bracedLayout, replaceStatement, surround } from "../../rewrite/statements.js";
import type { Fix } from "../rule.js";
import type { Race } from "./race.js";

export function sharePromise({ insert, check, waits, body }: Race): Fix | undefined {
  const [wait] = waits;
  const value = insert.value && unwrap(latestValue(insert.value) ?? insert.value);
  // Callers that shared a promise would each push its result, or each make an object of their own from it.
  if (insert.family === "list" || value !== wait) return undefined;
  const first = enclosingStatement(wait);
  const key = bindingOf(insert.key);
  if (!ts.isAwaitExpression(wait) || !first || !key || !isConstant(key) || lookUp("Map", wait))
    return undefined;
  if (!check || !isIn(check.miss, first) || !alwaysRuns(wait, first) || !allowsSyntaxOf(2020, wait))
    return undefined;
  const siblings = siblingsOf(first) ?? [first];
  const rest = siblings.slice(siblings.indexOf(first));
  const last = rest.at(-1) ?? first;
  if (!rest.some((statement) => contains(statement, insert.node)) || ts.isCaseOrDefaultClause(first.parent))
    return undefined;
  // Hoisted out of the `try`, a function would no longer be seen above it.
  if (rest.some(ts.isFunctionDeclaration)) return undefined;
  const table = pendingTable(insert.holder, wait.expression, body);
  if (!table) return undefined;

  const pending = freshName(["pending", "promise"], siblingsOf(first) ? first.parent : first);
  const { semi, indent, unit } = bracedLayout(first);
  const [head, choice] = [
    `const ${pending} =`,
    `${table.name}.get(${key.name}) ?? ${asOperand(wait.expression, movedText(wait.expression, indent))}${semi}`,
  ];
  const span = {
    start: first.getStart(),
    end: last === first ? first.end : afterTrailingComments(first.getSourceFile().text, last.end),
  };
  const shift = reindent(first.parent, indentOf(first), indent + unit, span).filter(
    ({ start }) => start < wait.pos || start >= wait.end,
  );
  const guarded = editedText(first, [replace(wait.expression, pending), ...shift], span);
  const lines = [
    ...(choice.includes("\n") || fits(`${head} ${choice}`, first) ? [`${head} ${choice}`] : [head, [choice]]),
    `${table.name}.set(${key.name}, ${pending})${semi}`,
    "try {",
    [guarded],
    "} finally {",
    [`${table.name}.delete(${key.name})${semi}`],
    "}",
  ];
  const wrapping = siblingsOf(first)
    ? [{ ...span, text: render(lines, { ...layoutAt(first), indent }) }]
    : replaceStatement(first, lines);
  const whyUnsafe = "Callers that overlap then share one result, or one failure, whatever else they passed.";
  return { safety: "unsafe", whyUnsafe, form: "share-promise", edits: [...table.edits, ...wrapping] };
}

/** Declares a Map of the promises under way beside the collection itself. */
function pendingTable(
  holder: ts.Expression,
  promise: ts.Expression,
  body: ts.Node,
): { name: string; edits: Edit[] } | undefined {
  const node = unwrap(holder);
  const isField = ts.isPropertyAccessExpression(node) && isThis(node.expression);
  const declaration = isField
    ? findMembers(typeOf(node.expression), node.name.text)?.members[0]?.declaration
    : bindingOf(node)?.declaration;
  if (
    !declaration ||
    declaration.getSourceFile() !== holder.getSourceFile() ||
    contains(body.parent, declaration)
  )
    return undefined;
  const typeArguments = isTypeScript(holder) ? typeArgumentsFor(declaration, promise) : "";
  if (typeArguments === undefined) return undefined;
  const wanted = `pending${capitalize(collectionName(holder) ?? "")}`;
  const { semi, indent, eol } = layoutAt(declaration);
  const made = ` = new Map${typeArguments}()${semi}`;
  if (ts.isVariableDeclaration(declaration)) {
    const statement = declaration.parent.parent;
    if (!ts.isVariableStatement(statement) || !siblingsOf(statement)) return undefined;
    const name = freshName([wanted], statement.parent);
    return { name, edits: surround(statement, { after: [`const ${name}${made}`] }) };
  }
  const name = (isField ? (/^[#_]/.exec(node.name.text)?.[0] ?? "") : "") + wanted;
  if (!isField || namesakesIn(holder.getSourceFile(), name).length > 0) return undefined;
  if (ts.isPropertyDeclaration(declaration)) {
    const isStatic = declaration.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.StaticKeyword)
      ? "static "
      : "";
    const modifiers = !isTypeScript(holder)
      ? isStatic
      : `${name.startsWith("#") ? "" : "private "}${isStatic}readonly `;
    const end = afterTrailingComments(holder.getSourceFile().text, declaration.end);
    return { name: `this.${name}`, edits: [insertAt(end, `${eol}${indent}${modifiers}${name}${made}`)] };
  }
  const statement = declaration.parent;
  const isInConstructor =
    ts.isExpressionStatement(statement) && ts.isConstructorDeclaration(statement.parent.parent);
  return isInConstructor && !isTypeScript(holder)
    ? { name: `this.${name}`, edits: surround(statement, { after: [`this.${name}${made}`] }) }
    : undefined;
}

/** `<K, Promise<V>>`, from the types that the collection is declared with. */
function typeArgumentsFor(declaration: ts.Node, promise: ts.Expression): string | undefined {
  const { type, initializer } = declaration as ts.VariableDeclaration;
  const written = (type ?? initializer) as ts.NodeWithTypeArguments | undefined;
  const [key, value] = written?.typeArguments ?? [];
  if (!key || !value) return undefined;
  const callee = ts.isCallExpression(promise) ? plainFunction(promise.expression) : undefined;
  const isPromise = isAlways(typeOf(promise), "Promise") || (!!callee && isAsync(callee));
  const stored = value.getText();
  return `<${key.getText()}, ${isPromise ? `Promise<${stored}>` : `PromiseLike<${stored}> | ${stored}`}>`;
}
