// The habits of a file that new code must follow: indentation, line ends, semicolons, width.
import { ts } from "ts-morph";
import { memo } from "../analysis/memo.js";
import { fileIndex } from "../analysis/project/file-index.js";
import { findAll } from "../analysis/syntax.js";
import type { Edit, Span } from "./edit.js";

export interface Layout {
  /** Of the line on which the node starts. */
  indent: string;
  /** One level of indentation. */
  unit: string;
  eol: string;
  semi: ";" | "";
  /** A block's opening brace stands on a line of its own. */
  isAllman: boolean;
  /** `if ( x )` rather than `if (x)`. */
  isPadded: boolean;
}

/** Lines of code. A nested list is one level deeper. */
export type Lines = readonly (string | Lines)[];

const SAMPLES = 40;
const COMMON_WIDTHS = [80, 100, 120, 140];

export const spanOf = (node: ts.Node): Span => ({ start: node.getStart(), end: node.end });

export const replace = (node: ts.Node, text: string): Edit => ({ ...spanOf(node), text });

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
  return {
    indent: indentOf(node),
    unit: unitNear(node),
    eol,
    semi: usesSemicolons(file) ? ";" : "",
    ...habitsOf(file),
  };
}

const habitsOf = memo((file: ts.SourceFile): Pick<Layout, "isAllman" | "isPadded"> => {
  const { ifs, loops } = fileIndex(file);
  const samples = [...ifs.slice(0, SAMPLES), ...loops.slice(0, SAMPLES)].filter(
    (node) => !ts.isDoStatement(node),
  );
  const blocks = samples
    .map((node) => (ts.isIfStatement(node) ? node.thenStatement : node.statement))
    .filter(ts.isBlock);
  const padded = samples.filter((node) =>
    /^\w+\s*\( \S/.test(file.text.slice(node.getStart(), node.getStart() + 12)),
  );
  return {
    isAllman: blocks.filter(startsLine).length * 2 > blocks.length,
    isPadded: padded.length * 2 > samples.length,
  };
});

/** `if (test)` or `for (head)`, spaced as the file does it. */
export const headOf = (keyword: string, inner: string, at: ts.Node): string =>
  habitsOf(at.getSourceFile()).isPadded ? `${keyword} ( ${inner} )` : `${keyword} (${inner})`;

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

const usesSemicolons = memo((file: ts.SourceFile): boolean => {
  let [seen, terminated] = [0, 0];
  const visit = (node: ts.Node): boolean | undefined => {
    if (ts.isExpressionStatement(node) || ts.isVariableStatement(node) || ts.isReturnStatement(node)) {
      seen++;
      if (file.text[node.end - 1] === ";") terminated++;
    }
    return seen >= SAMPLES || ts.forEachChild(node, visit);
  };
  visit(file);
  return terminated * 2 >= seen;
});

/** The width that the file seems to be formatted to. Comments and strings, which formatters leave long, do not count. */
export const widthOf = memo((file: ts.SourceFile): number => {
  const longest = file.text
    .split("\n")
    .filter((line) => line.length > 80 && !/["'`]|\/\/|^\s*\/?\*/.test(line))
    .reduce((most, line) => Math.max(most, line.trimEnd().length), 0);
  return COMMON_WIDTHS.find((width) => width >= longest) ?? longest;
});

/** Whether `line`, indented as the node is and `depth` levels more, stays within the file's width. */
export function fits(line: string, at: ts.Node, depth = 0): boolean {
  const { indent, unit } = layoutAt(at);
  const columns = (indent + unit.repeat(depth)).replaceAll("\t", "  ").length + line.length;
  return !line.includes("\n") && columns <= widthOf(at.getSourceFile());
}

/** `(x)` or `x`, as the file writes an arrow function's lone parameter. */
export const arrowParameter = (name: string, at: ts.Node): string =>
  omitsArrowParentheses(at.getSourceFile()) ? name : `(${name})`;

const omitsArrowParentheses = memo((file: ts.SourceFile): boolean => {
  const arrows = fileIndex(file)
    .calls.flatMap((call) => call.arguments.filter(ts.isArrowFunction))
    .filter(
      ({ parameters: [first, second], type }) =>
        first && !second && !type && !first.type && ts.isIdentifier(first.name),
    );
  const bare = arrows.filter((arrow) => file.text[arrow.parameters.pos - 1] !== "(");
  return bare.length * 2 > arrows.length;
});

/** Joins lines. The first gets no indentation, since it goes where code already starts. */
export function render(lines: Lines, { indent, unit, eol, isAllman }: Layout): string {
  const split = (line: string): string[] =>
    isAllman && /^(?:if|for|while|else|\} else)\b.* \{$/s.test(line)
      ? [
          ...line
            .slice(0, -2)
            .replace(/^\} else/, "}\0else")
            .split("\0"),
          "{",
        ]
      : [line];
  const flatten = (level: Lines, prefix: string): string[] =>
    level.flatMap((line) =>
      typeof line === "string"
        ? split(line).map((part) => part && prefix + part)
        : flatten(line, prefix + unit),
    );
  return flatten(lines, indent).join(eol).slice(indent.length);
}

/** Edits that move a node's second and later lines from one indentation to another. Literals stay as they are. */
export function reindent(
  node: ts.Node,
  from: string,
  to: string,
  { start, end }: Span = spanOf(node),
): Edit[] {
  const { text } = node.getSourceFile();
  if (from === to) return [];
  const literals = findAll(node, (part) => ts.isTemplateLiteralToken(part) || ts.isStringLiteral(part)).map(
    spanOf,
  );
  const edits: Edit[] = [];
  for (let at = text.indexOf("\n", start) + 1; at > 0 && at < end; at = text.indexOf("\n", at) + 1) {
    const isKept =
      lineEnd(text, at) === at || literals.some((literal) => literal.start < at && at < literal.end);
    if (!isKept && text.startsWith(from, at)) edits.push({ start: at, end: at + from.length, text: to });
  }
  return edits;
}
