// Lays new code out: indentation, line ends, and the heads and braces of statements.
import { ts } from "ts-morph";
import { memo } from "../analysis/project/memo.js";
import { findAll } from "../analysis/project/tree.js";
import { type Edit, spanOf } from "./edit.js";
import { type Habits, habitsOf, keywordFor, usesSemicolons, widthOf } from "./habits.js";

export interface Layout extends Habits {
  /** Of the line on which the node starts. */
  indent: string;
  /** One level of indentation. */
  unit: string;
  eol: string;
  semi: ";" | "";
}

/** Lines of code. A nested list is one level deeper. */
export type Lines = readonly (string | Lines)[];

export const lineStart = (text: string, position: number): number =>
  position === 0 ? 0 : text.lastIndexOf("\n", position - 1) + 1;

/** Where the line's own characters end: before its CR or LF. */
export function lineEnd(text: string, position: number): number {
  const feed = text.indexOf("\n", position);
  return feed === -1 ? text.length : feed > position && text[feed - 1] === "\r" ? feed - 1 : feed;
}

export function indentAt(text: string, position: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, position), position))?.[0] ?? "";
}

export const indentOf = (node: ts.Node): string => indentAt(node.getSourceFile().text, node.getStart());

export const startsLine = (node: ts.Node): boolean =>
  lineStart(node.getSourceFile().text, node.getStart()) + indentOf(node).length === node.getStart();

export function layoutAt(node: ts.Node): Layout {
  const file = node.getSourceFile();
  const { text } = file;
  const feed = text.indexOf("\n", node.getStart());
  const eol = text[(feed === -1 ? text.lastIndexOf("\n") : feed) - 1] === "\r" ? "\r\n" : "\n";
  return { indent: indentOf(node), unit: unitNear(node), eol, semi: semicolonAt(node), ...habitsOf(file) };
}

export const semicolonAt = (node: ts.Node): Layout["semi"] => (usesSemicolons(node) ? ";" : "");

/** `const name = value;`, with the keyword and the semicolon that suit the code at `at`. */
export const declare = (modern: "let" | "const", name: string, value: string, at: ts.Node): string =>
  `${keywordFor(modern, at)} ${name} = ${value}${semicolonAt(at)}`;

/** `if (test)` or `for (head)`, spaced as the file does it. */
export function headOf(keyword: string, inner: string, at: ts.Node): string {
  const { isPadded, keywordGap } = habitsOf(at.getSourceFile());
  return `${keyword}${keywordGap}(${isPadded ? ` ${inner} ` : inner})`;
}

/** An `if` that will stand `depth` levels deeper than `at`: on one line, where the file writes them so and it fits. */
export function ifLines(test: string, body: readonly string[], at: ts.Node, depth = 0): Lines {
  const head = headOf("if", test, at);
  const oneLine = `${head} ${body[0]}`;
  const isBare = body.length === 1 && !habitsOf(at.getSourceFile()).bracesEveryIf && fits(oneLine, at, depth);
  return isBare ? [oneLine] : [`${head} {`, body, "}"];
}

/** How much deeper a block's first statement stands than the line that opens it. */
function unitOf(block: ts.Node): string | undefined {
  const first = ts.isBlock(block) ? block.statements[0] : undefined;
  if (!first || !startsLine(first)) return undefined;
  const [outer, inner] = [indentAt(first.getSourceFile().text, block.end - 1), indentOf(first)];
  return inner.length > outer.length && inner.startsWith(outer) ? inner.slice(outer.length) : undefined;
}

function unitNear(node: ts.Node): string {
  for (let outer: ts.Node | undefined = node; outer; outer = outer.parent) {
    const unit = unitOf(outer);
    if (unit) return unit;
  }
  return unitOfFile(node.getSourceFile());
}

const unitOfFile = memo(
  (file: ts.SourceFile): string =>
    findAll(file, ts.isBlock).map(unitOf).find(Boolean) ?? /^(\t| {2,8})[^\s*]/m.exec(file.text)?.[1] ?? "  ",
);

/** Whether `line`, indented as the node is and `depth` levels more, stays within the file's width. */
export function fits(line: string, at: ts.Node, depth = 0): boolean {
  const { indent, unit } = layoutAt(at);
  const columns = (indent + unit.repeat(depth)).replaceAll("\t", "  ").length + line.length;
  return !line.includes("\n") && columns <= widthOf(at.getSourceFile());
}

/** Joins lines. The first gets no indentation, since it goes where code already starts. */
export function render(lines: Lines, { indent, unit, eol, isAllman, braceGap }: Layout): string {
  const split = (line: string): string[] => {
    if (!/^(?:if|for|while)\b.* \{$/s.test(line)) return [line];
    const head = line.slice(0, -2);
    return isAllman ? [head, "{"] : [`${head}${braceGap}{`];
  };
  const flatten = (level: Lines, prefix: string): string[] =>
    level.flatMap((line) =>
      typeof line === "string"
        ? split(line).map((part) => part && prefix + part)
        : flatten(line, prefix + unit),
    );
  return flatten(lines, indent).join(eol).slice(indent.length);
}

/** Edits that move a node's second and later lines from one indentation to another. Literals stay as they are. */
export function reindent(node: ts.Node, from: string, to: string, { start, end } = spanOf(node)): Edit[] {
  const { text } = node.getSourceFile();
  if (from === to) return [];
  const literals = findAll(node, (part) => ts.isTemplateLiteralToken(part) || ts.isStringLiteral(part));
  const edits: Edit[] = [];
  for (let at = text.indexOf("\n", start) + 1; at > 0 && at < end; at = text.indexOf("\n", at) + 1) {
    if (lineEnd(text, at) === at || literals.some((part) => part.getStart() < at && at < part.end)) continue;
    if (text.startsWith(from, at)) edits.push({ start: at, end: at + from.length, text: to });
  }
  return edits;
}
