// How a file writes its code, which new code must follow: braces, spaces, semicolons, width.
import { ts } from "ts-morph";
import { fileIndex } from "../analysis/project/file-index.js";
import { isOldStyle } from "../analysis/project/language.js";
import { memo } from "../analysis/project/memo.js";
import { isSimpleStatement, onlyOf } from "../analysis/project/shapes.js";
import { findAll, statementsOf } from "../analysis/project/tree.js";

export interface Habits {
  /** A block's opening brace stands on a line of its own. */
  isAllman: boolean;
  /** `if ( x )` rather than `if (x)`. */
  isPadded: boolean;
  /** What stands between `if` and `(`, and between `)` and `{`. */
  keywordGap: " " | "";
  braceGap: " " | "";
  /** Even one statement gets braces. */
  bracesEveryIf: boolean;
}

const COMMON_WIDTHS = [80, 100, 120, 140];

const isUsual = <T>(samples: readonly T[], test: (sample: T) => boolean): boolean =>
  samples.filter(test).length * 2 > samples.length;

export const habitsOf = memo((file: ts.SourceFile): Habits => {
  const { ifs, loops } = fileIndex(file);
  const { text } = file;
  const heads = [...ifs, ...loops].filter((node) => !ts.isDoStatement(node));
  const blocks = heads
    .map((node) => (ts.isIfStatement(node) ? node.thenStatement : node.statement))
    .filter(ts.isBlock);
  const opensWith = (pattern: RegExp) => (node: ts.Node) =>
    pattern.test(text.slice(node.getStart(), node.getStart() + 12));
  const short = ifs.filter(({ thenStatement }) => statementsOf(thenStatement).length === 1);
  const bare = short.filter(({ thenStatement }) => !ts.isBlock(thenStatement));
  return {
    isAllman: isUsual(blocks, (block) => text.slice(block.pos, block.getStart()).includes("\n")),
    isPadded: isUsual(heads, opensWith(/^\w+\s*\( \S/)),
    keywordGap: isUsual(heads, opensWith(/^\w+\(/)) ? "" : " ",
    braceGap: isUsual(blocks, (block) => block.pos === block.getStart()) ? "" : " ",
    // Where fewer than one in five go without, those are slips.
    bracesEveryIf: ifs.length > 0 && bare.length * 5 < Math.max(short.length, 1),
  };
});

const takesSemicolon = (node: ts.Node): boolean => isSimpleStatement(node) || ts.isReturnStatement(node);

/** In code without semicolons, one that guards the start of the next line is the statement's last token. */
const endsInSemicolon = (statement: ts.Node): boolean =>
  /\S[ \t]*;$/.test(
    statement.getSourceFile().text.slice(Math.max(statement.pos, statement.end - 200), statement.end),
  );

/** Whether the statements in this code end in semicolons, or else those around it. */
export const usesSemicolons = memo((code: ts.Node): boolean => {
  const statements = takesSemicolon(code) ? [code] : findAll(code, takesSemicolon);
  if (statements.length > 0) return statements.filter(endsInSemicolon).length * 2 >= statements.length;
  return ts.isSourceFile(code) || usesSemicolons(code.parent);
});

/** The width that the file seems to be formatted to. Comments and strings, which formatters leave long, do not count. */
export const widthOf = memo((file: ts.SourceFile): number => {
  const longest = file.text
    .split("\n")
    .filter((line) => line.length > 80 && !/["'`]|\/\/|^\s*\/?\*/.test(line))
    .reduce((most, line) => Math.max(most, line.trimEnd().length), 0);
  return COMMON_WIDTHS.find((width) => width >= longest) ?? longest;
});

/** `(x)` or `x`, as the file writes an arrow function's lone parameter. */
export const arrowParameter = (name: string, at: ts.Node): string =>
  omitsArrowParentheses(at.getSourceFile()) ? name : `(${name})`;

const isBareName = (parameter: ts.ParameterDeclaration | undefined): boolean =>
  !!parameter && !parameter.type && ts.isIdentifier(parameter.name);

const omitsArrowParentheses = memo((file: ts.SourceFile): boolean => {
  const arrows = fileIndex(file)
    .calls.flatMap((call) => call.arguments.filter(ts.isArrowFunction))
    .filter(({ parameters, type }) => !type && isBareName(onlyOf(parameters)));
  return isUsual(arrows, (arrow) => file.text[arrow.parameters.pos - 1] !== "(");
});

/** `var` in a file that knows nothing newer. */
export const keywordFor = (modern: "let" | "const", at: ts.Node): string => (isOldStyle(at) ? "var" : modern);
