import { ts } from "ts-morph";
import type { Span } from "./edit.js";

export interface Comment extends Span {
  text: string;
}

/** The comments between a node's first and last token, in order, except those inside `kept` nodes. */
export function commentsIn(node: ts.Node, kept: readonly ts.Node[] = []): Comment[] {
  const file = node.getSourceFile();
  const from = node.getStart();
  if (!/\/[/*]/.test(file.text.slice(from, node.end))) return [];
  const found = new Map<number, Comment>();
  const visit = (part: ts.Node): void => {
    if (ts.isJsxText(part)) return;
    const children = kept.includes(part) ? [] : part.getChildren(file);
    if (children.length > 0) return children.forEach(visit);
    if (part.pos < from || part.pos === part.end) return;
    const ranges = [
      ts.getTrailingCommentRanges(file.text, part.pos),
      ts.getLeadingCommentRanges(file.text, part.pos),
    ];
    for (const { pos, end } of ranges.flatMap((list) => list ?? [])) {
      found.set(pos, { start: pos, end, text: file.text.slice(pos, end) });
    }
  };
  visit(node);
  return [...found.values()];
}

export const hasComments = (node: ts.Node, kept?: readonly ts.Node[]): boolean =>
  commentsIn(node, kept).length > 0;

/** Whether a comment stands between a node and the token before it. */
export const followsComment = (node: ts.Node): boolean =>
  /\S/.test(node.getSourceFile().text.slice(node.pos, node.getStart()));

/** The position after any comments that follow `position` on its line. */
export const afterTrailingComments = (text: string, position: number): number =>
  ts.getTrailingCommentRanges(text, position)?.at(-1)?.end ?? position;

/** A node's comments as lines to put above new code, the inner lines of a block comment without their old indentation. */
export const commentLines = (node: ts.Node, kept?: readonly ts.Node[]): string[] =>
  commentsIn(node, kept).flatMap(({ text }) =>
    text
      .split(/\r?\n/)
      .map((line, at) => (at === 0 ? line : line.replace(/^\s*(?=\*)/, " ").replace(/^\s+(?=[^\s*])/, ""))),
  );
