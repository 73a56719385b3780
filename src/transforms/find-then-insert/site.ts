// What the forms of this rule share: the matched place, and the making of a finding.
import { ts } from "ts-morph";
import type { Access, Entry } from "../../analysis/collections/entries.js";
import type { Check } from "../../analysis/collections/presence.js";
import { alwaysRuns } from "../../analysis/flow/order.js";
import { isOldStyle } from "../../analysis/project/language.js";
import { enclosingRoutine, enclosingStatement } from "../../analysis/project/routines.js";
import { unwrap } from "../../analysis/project/syntax.js";
import { asStatement, contains, siblingsOf, statementsOf } from "../../analysis/project/tree.js";
import { commentLines, commentsIn } from "../../rewrite/comments.js";
import type { Edit } from "../../rewrite/edit.js";
import { editedText } from "../../rewrite/expressions.js";
import {
  fits,
  indentOf,
  layoutAt,
  type Lines,
  render,
  replace,
  spanOf,
  startsLine,
} from "../../rewrite/layout.js";
import { replaceStatement, surround } from "../../rewrite/statements.js";
import type { Finding, FormOptions } from "../rule.js";
import { isRepeatableEntry } from "./stability.js";

export interface Upsert {
  /** The insert, or the delete. */
  change: Access;
  check: Check;
}

export interface Site extends Upsert {
  options: FormOptions;
}

/** Whether the presence test is all that the branch asks. */
export const isWhole = ({ test, condition }: Check): boolean => unwrap(test) === unwrap(condition);

/** The statement that does nothing but branch: an `if`, or `a || b;` and its kin. */
export const statementOf = ({ branching }: Check): ts.Statement | undefined =>
  ts.isIfStatement(branching) ? branching : asStatement(branching);

/** The statements of one side of a check, without their braces. */
export const partsOf = (side: readonly ts.Node[]): ts.Node[] =>
  side.flatMap<ts.Node>((part) => (ts.isBlock(part) ? statementsOf(part) : part));

/** The expression that is all that one side of a check does. */
export function soleAction(side: readonly ts.Node[]): ts.Expression | undefined {
  const [only, ...rest] = partsOf(side);
  if (!only || rest.length > 0) return undefined;
  return ts.isExpressionStatement(only)
    ? unwrap(only.expression)
    : ts.isExpression(only)
      ? unwrap(only)
      : undefined;
}

/** The statement of a check that asks one thing, and on a miss does nothing but the insert. */
export const plainBranch = ({ change, check }: Upsert): ts.Statement | undefined =>
  !check.variable && isWhole(check) && soleAction(check.miss) === change.node
    ? statementOf(check)
    : undefined;

/** Whether a declaration may stand above a statement. After `else` it would cost a level, and linters ban it in a `case`. */
export const takesDeclaration = (statement: ts.Statement): boolean =>
  siblingsOf(statement)
    ? !ts.isCaseOrDefaultClause(statement.parent)
    : ts.isIterationStatement(statement.parent, false);

export const keyword = (modern: "let" | "const", at: ts.Node): string => (isOldStyle(at) ? "var" : modern);

/** `m.method(k, …)`, spelled as the user spelled the holder and the key. */
export const callOn = ({ holder, key }: Entry, method: string, ...rest: string[]): string =>
  `${holder.getText()}.${method}${inParentheses([key.getText(), ...rest].join(", "), key)}`;

/** Some code bases write `has( key )` and `[ key ]`. */
const paddingOf = (key: ts.Node): string =>
  /^[([] [^\s/]/.test(key.getSourceFile().text.slice(key.pos - 1, key.pos + 2)) ? " " : "";

/** Padded as the brackets around `key` are. */
export const inParentheses = (text: string, key: ts.Node): string =>
  `(${paddingOf(key)}${text}${paddingOf(key)})`;

/** Puts `text` in place of part of a condition. One that was broken over lines is joined again if it now fits. */
export function replaceInCondition({ branching, condition }: Check, part: ts.Node, text: string): Edit {
  const edit = replace(part, text);
  if (!ts.isIfStatement(branching) || !contains(condition, part) || !startsLine(condition)) return edit;
  const joined = editedText(condition, [edit]);
  const end = branching.thenStatement.pos - 1;
  const hasComments = /\/[/*]/.test(condition.getSourceFile().text.slice(condition.pos, end));
  return !hasComments && fits(`if (${joined}) {`, branching)
    ? { start: condition.pos, end, text: joined }
    : edit;
}

export const entryText = ({ holder, key }: Entry): string =>
  `${holder.getText()}[${paddingOf(key)}${key.getText()}${paddingOf(key)}]`;

interface Rewrite {
  message: string;
  edits: Edit[];
  /** The code that the edits lie in, first to last. */
  code: readonly ts.Node[];
}

/** Correct code is reported only with a safe fix. This checks what every such fix requires. */
export function safeFinding(
  { change, check }: { change: Access; check?: Check },
  { message, edits, code }: Rewrite,
): Finding | undefined {
  // if (seen?.has(id)) also asks whether there is a `seen`.
  if ([change, check?.lookup].some((access) => access && ts.isOptionalChain(access.node))) return undefined;
  // if (!slots.has(next())) slots.set(next(), []);
  if (!isRepeatableEntry(change)) return undefined;
  const written = edits.map(({ text }) => text.replace(/\s+/g, " ")).join("");
  const isLost = code
    .flatMap((part) => commentsIn(part))
    .filter((comment) => edits.some(({ start, end }) => start < comment.end && comment.start < end))
    .some(({ text }) => !written.includes(text.replace(/\s+/g, " ")));
  // m.has(/* the user's */ id)
  if (isLost) return undefined;
  const spans = code.map(spanOf);
  const extent = {
    start: Math.min(...spans.map(({ start }) => start)),
    end: Math.max(...spans.map(({ end }) => end)),
  };
  const context = check && (statementOf(check) ?? check.branching);
  return {
    level: "tidy",
    node: change.node,
    context,
    message,
    remedy: { safety: "safe", form: "upsert", edits, extent },
  };
}

/** The finding that puts lines in place of a statement, below the comments that stood in it outside `kept`. */
export function replacing(
  site: Upsert,
  statement: ts.Statement,
  lines: Lines,
  message: string,
  kept?: ts.Node[],
): Finding | undefined {
  const edits = replaceStatement(statement, [...commentLines(statement, kept), ...lines]);
  return safeFinding(site, { message, edits, code: [statement] });
}

/** Where a variable can be declared for one run of an expression: above its statement, or in its arrow function. */
export function anchorFor(node: ts.Node): ts.Statement | ts.ArrowFunction | undefined {
  const statement = enclosingStatement(node);
  if (statement) return takesDeclaration(statement) && alwaysRuns(node, statement) ? statement : undefined;
  const arrow = enclosingRoutine(node);
  if (!ts.isArrowFunction(arrow) || !alwaysRuns(node, arrow.body)) return undefined;
  // The body is indented anew as text, which would change a template, and `return` must not be left alone on its line.
  const isMovable = !/\S/.test(arrow.getSourceFile().text.slice(arrow.body.pos, arrow.body.getStart()));
  return isMovable && !/`|\\\r?\n/.test(arrow.body.getText()) ? arrow : undefined;
}

/** `edits`, with the lines above the anchor. An arrow function gets a block for them. */
export function declaredAbove(anchor: ts.Statement | ts.ArrowFunction, lines: Lines, edits: Edit[]): Edit[] {
  if (!ts.isArrowFunction(anchor)) return [...surround(anchor, { before: lines }), ...edits];
  const { body } = anchor;
  const layout = layoutAt(anchor);
  const result = editedText(body, edits).replaceAll(
    `\n${indentOf(body)}`,
    `\n${layout.indent}${layout.unit}`,
  );
  return [
    {
      start: body.pos,
      end: body.end,
      text: ` ${render(["{", [...lines, `return ${result}${layout.semi}`], "}"], layout)}`,
    },
  ];
}
