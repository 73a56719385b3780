// Adds, replaces and removes whole statements, with braces and semicolons where the code needs them.
import { ts } from "ts-morph";
import { siblingOf, siblingsOf, statementsOf } from "../analysis/project/tree.js";
import { afterTrailingComments, commentLines } from "./comments.js";
import { type Edit, insertAt } from "./edit.js";
import {
  indentOf,
  type Layout,
  layoutAt,
  lineEnd,
  type Lines,
  lineStart,
  reindent,
  render,
  startsLine,
} from "./layout.js";

/** A line that starts like this continues the one above, unless that ends in a semicolon. */
const JOINS_LINE_ABOVE = /^[([`+\-/<](?!(?<=\+)\+|(?<=-)-|(?<=\/)[/*])/;

export function withLabels(statement: ts.Statement): ts.Statement {
  while (ts.isLabeledStatement(statement.parent)) statement = statement.parent;
  return statement;
}

/** Where a statement ends, not counting a semicolon that guards the start of a later line. */
export function codeEnd(statement: ts.Node): number {
  const { text } = statement.getSourceFile();
  const last = statement.getLastToken();
  const isDetached =
    last?.kind === ts.SyntaxKind.SemicolonToken && text.slice(last.pos, last.end).includes("\n");
  return isDetached ? last.pos : statement.end;
}

/** The layout that a statement has once it stands in braces. */
export function bracedLayout(statement: ts.Statement): Layout {
  const layout = layoutAt(statement);
  return siblingsOf(statement) || startsLine(statement)
    ? layout
    : { ...layout, indent: indentOf(statement.parent) + layout.unit };
}

export interface Surroundings {
  before?: Lines;
  after?: Lines;
}

/** Puts statements around one, which stays as it is. An unbraced body gets braces. */
export function surround(statement: ts.Statement, lines: Surroundings): Edit[] {
  const shift = reindent(statement, indentOf(statement), bracedLayout(statement).indent);
  return [...framing(statement, lines, !isTerminated(statement)), ...shift];
}

/** `count` is how many statements the lines hold: more than one needs braces in an unbraced body. */
export function replaceStatement(statement: ts.Statement, lines: Lines, count = lines.length): Edit[] {
  const { text } = statement.getSourceFile();
  const isBraced = count > 1 && !siblingsOf(statement);
  const layout = isBraced ? bracedLayout(statement) : layoutAt(statement);
  const end = codeEnd(statement);
  const code = guardStart(statement, render(lines, layout));
  const start = statement.getStart();
  if (isBraced) return [...framing(statement, {}, false), { start, end, text: code }];
  return [{ start, end, text: guardEnd(statement, code, !endsLine(text, end)) }];
}

/** The same, below the comments that stood in the statement outside `kept` nodes. */
export const rewriteStatement = (statement: ts.Statement, lines: Lines, kept?: ts.Node[]): Edit[] =>
  replaceStatement(statement, [...commentLines(statement, kept), ...lines]);

/** Puts lines at the start of a loop's body. None where that is empty, or an arrow function's expression. */
export function prependToBody(body: ts.Node, lines: Lines): Edit[] | undefined {
  const [first] = ts.isExpression(body) ? [] : statementsOf(body as ts.Statement);
  if (!first) return undefined;
  if (!ts.isBlock(body) || !startsLine(first)) return surround(first, { before: lines });

  // Above the first statement's comments, which belong to it.
  const { text } = body.getSourceFile();
  const layout = layoutAt(first);
  const code = render(lines, layout);
  const guard = /^[([`]/.test(first.getText()) && !/[;}]$/.test(code) ? ";" : "";
  const position = lineEnd(text, afterTrailingComments(text, body.getStart() + 1));
  return [insertAt(position, layout.eol + layout.indent + code + guard)];
}

/** Gives an arrow function a block in place of its expression, and of any comment before that. */
export function replaceArrowBody(arrow: ts.ArrowFunction, lines: Lines): Edit {
  const { pos: start, end } = arrow.body;
  return { start, end, text: ` ${render(["{", lines, "}"], layoutAt(arrow))}` };
}

/** Takes a statement out of its list, with its line if nothing else stands there. Comments inside it go too. */
export function removeStatement(statement: ts.Statement): Edit {
  const { text } = statement.getSourceFile();
  const [start, end] = [statement.getStart(), codeEnd(statement)];
  if (!siblingsOf(statement)) return { start, end, text: "{}" };
  const [previous, next] = [siblingOf(statement, -1), siblingOf(statement, 1)];
  if (previous && !isTerminated(previous) && nextLineJoins(statement)) return { start, end, text: ";" };
  const rest = text.slice(end, lineEnd(text, end));
  if (!startsLine(statement)) return { start: text.slice(0, start).trimEnd().length, end, text: "" };
  if (rest.trim() !== "") return { start, end: end + rest.length - rest.trimStart().length, text: "" };
  const lines = { start: lineStart(text, start), end: text.indexOf("\n", end) + 1 || text.length, text: "" };
  const lineAt = (position: number): string => text.slice(position, lineEnd(text, position)).trim();
  const above = lines.start > 0 ? lineStart(text, lines.start - 1) : undefined;
  const isBlankBelow = lines.end < text.length && lineAt(lines.end) === "";
  // A blank line that only set the statement apart goes with it.
  if (above !== undefined && lineAt(above) === "" && (isBlankBelow || !next))
    return { ...lines, start: above };
  const isFirst = !previous && above !== undefined && lineAt(above).endsWith("{");
  return isFirst && isBlankBelow
    ? { ...lines, end: text.indexOf("\n", lines.end) + 1 || text.length }
    : lines;
}

/** The same, but the comments inside it stay in its place, other than those in `kept` nodes. */
export function removeKeepingComments(statement: ts.Statement, kept?: readonly ts.Node[]): Edit[] {
  const lines = commentLines(statement, kept);
  if (lines.length === 0) return [removeStatement(statement)];
  const layout = layoutAt(statement);
  const end = codeEnd(statement);
  const { text } = statement.getSourceFile();
  // What follows on the line, even a comment, must not end up inside a line comment.
  const rest = text.slice(end, lineEnd(text, end));
  const lineBreak = rest.trim() === "" ? "" : layout.eol + layout.indent;
  const gap = lineBreak ? rest.length - rest.trimStart().length : 0;
  return [{ start: statement.getStart(), end: end + gap, text: render(lines, layout) + lineBreak }];
}

function framing(statement: ts.Statement, lines: Surroundings, isOpenEnded: boolean): Edit[] {
  const { before = [], after = [] } = lines;
  const { text } = statement.getSourceFile();
  const layout = bracedLayout(statement);
  const newLine = layout.eol + layout.indent;
  const [start, end] = [statement.getStart(), codeEnd(statement)];
  const isListed = !!siblingsOf(statement);
  const edits: Edit[] = [];
  if (!isListed) {
    const braceGap = layout.isAllman ? layout.eol + indentOf(statement.parent) : layout.braceGap;
    edits.push(insertAt(statement.pos, `${braceGap}{`));
    const gap = start - (/[ \t]*$/.exec(text.slice(statement.pos, start))?.[0].length ?? 0);
    if (!startsLine(statement)) edits.push({ start: gap, end: start, text: newLine });
  }
  if (before.length > 0) {
    const isInline = isListed && !startsLine(statement);
    const code = guardStart(statement, isInline ? inline(before) : render(before, layout));
    const isJoined = JOINS_LINE_ABOVE.test(statement.getText());
    edits.push(insertAt(start, isInline ? `${code} ` : (isJoined ? terminate(code) : code) + newLine));
  }
  if (isListed && !endsLine(text, end))
    return after.length > 0 ? [...edits, insertAt(end, `${isOpenEnded ? ";" : ""} ${inline(after)}`)] : edits;
  const tail = afterTrailingComments(text, end);
  if (after.length > 0) {
    const code = render(after, layout);
    const guard = isOpenEnded && JOINS_LINE_ABOVE.test(code) ? ";" : "";
    edits.push(insertAt(tail, newLine + guard + (isListed ? guardEnd(statement, code, false) : code)));
  }
  return isListed ? edits : [...edits, closingBrace(statement, tail, layout)];
}

/** An `else` or `while` that follows moves up to the brace. */
function closingBrace(statement: ts.Statement, position: number, { eol }: Layout): Edit {
  const { parent } = statement;
  const { text } = statement.getSourceFile();
  const brace = `${eol}${indentOf(parent)}}`;
  const gap = /^[\s;]*(?=else|while)/.exec(text.slice(position, parent.end));
  if (!gap || parent.end <= statement.end) return insertAt(position, brace);
  return { start: position, end: position + gap[0].length, text: `${brace} ` };
}

function endsLine(text: string, position: number): boolean {
  const tail = afterTrailingComments(text, position);
  return text.slice(tail, lineEnd(text, tail)).trim() === "";
}

function isTerminated(statement: ts.Node): boolean {
  const last = statement.getLastToken();
  if (last?.kind === ts.SyntaxKind.SemicolonToken) return codeEnd(statement) === statement.end;
  if (last?.kind !== ts.SyntaxKind.CloseBraceToken) return false;
  return !ts.isExpression(last.parent) && !ts.isExpression(last.parent.parent);
}

const terminate = (code: string): string => (/[;{]$/.test(code) ? code : `${code};`);

const inline = (lines: Lines): string =>
  lines
    .map((line) => (typeof line !== "string" ? inline(line) : line === "}" ? line : terminate(line)))
    .join(" ");

function guardStart(statement: ts.Statement, code: string): string {
  const previous = siblingOf(statement, -1);
  const isOpen =
    previous && statement.getSourceFile().text[previous.end - 1] !== ";" && !isTerminated(previous);
  const comments = /^(?:\/\/.*\s*|\/\*[^]*?\*\/\s*)*/.exec(code)?.[0] ?? "";
  const rest = code.slice(comments.length);
  return isOpen && JOINS_LINE_ABOVE.test(rest) ? `${comments};${rest}` : code;
}

/** Whether the next statement would continue this one, but for how this one ends. */
const nextLineJoins = (statement: ts.Statement): boolean =>
  codeEnd(statement) === statement.end && JOINS_LINE_ABOVE.test(siblingOf(statement, 1)?.getText() ?? "");

function guardEnd(statement: ts.Statement, code: string, isLineShared: boolean): string {
  const isFollowed = isLineShared && (siblingOf(statement, 1) ?? ts.isIfStatement(statement.parent));
  return nextLineJoins(statement) || (isFollowed && !/\n\s*\}$/.test(code)) ? terminate(code) : code;
}
