import type { ts } from "ts-morph";

/** A half-open range of offsets into a script's text. */
export interface Span {
  start: number;
  end: number;
}

export interface Edit extends Span {
  text: string;
}

export const insertAt = (position: number, text: string): Edit => ({ start: position, end: position, text });

export const sortEdits = (edits: readonly Edit[]): Edit[] =>
  edits.toSorted((a, b) => a.start - b.start || a.end - b.end);

/** Code that is written very tightly can leave no room between two edits. */
export const collide = (edits: readonly Edit[]): boolean =>
  sortEdits(edits).some((edit, at, sorted) => edit.start < (sorted[at - 1]?.end ?? 0));

/** Applies edits that do not overlap. Insertions at one position keep their order. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = "";
  let copied = 0;
  for (const edit of sortEdits(edits)) {
    if (edit.start < copied) throw new Error("edits overlap");
    result += text.slice(copied, edit.start) + edit.text;
    copied = edit.end;
  }
  return result + text.slice(copied);
}

export const spanOf = (node: ts.Node): Span => ({ start: node.getStart(), end: node.end });

export const replace = (node: ts.Node, text: string): Edit => ({ ...spanOf(node), text });
