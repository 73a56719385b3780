// Chooses fixes that can be applied together, and follows edits and positions from one pass to the next.
import { firstIndex } from "../analysis/project/sorted.js";
import { sortEdits, type Edit, type Span } from "../rewrite/edit.js";
import type { Fix } from "../transforms/rule.js";

/** Equal for fixes that make the same edits. */
export const fixKey = (fix: Fix): string =>
  JSON.stringify(sortEdits(fix.edits).map(({ start, end, text }) => [start, end, text]));

export function extentOf({ edits, extent }: Fix): Span {
  const hull = { start: extent?.start ?? Infinity, end: extent?.end ?? 0 };
  for (const { start, end } of edits) {
    hull.start = Math.min(hull.start, start);
    hull.end = Math.max(hull.end, end);
  }
  return hull;
}

/**
 * Takes each fix whole or not at all. Of two that overlap or touch, the one that ends first is taken,
 * which is the inner one, and lets the most through. A twin of a fix that was taken touches it, and is left.
 */
export function compatibleFixes(fixes: readonly Fix[]): Fix[] {
  const candidates = fixes.map((fix) => ({ fix, ...extentOf(fix) })).sort((a, b) => a.end - b.end);
  const taken: Fix[] = [];
  let reached = -1;
  for (const { fix, start, end } of candidates) {
    if (start <= reached) continue;
    taken.push(fix);
    reached = end;
  }
  return taken;
}

/** Sorted edits, each with the span that its text takes up afterwards. */
function placed(edits: readonly Edit[]): (Edit & { after: Span })[] {
  let shift = 0;
  return edits.map((edit) => {
    const start = edit.start + shift;
    shift += edit.text.length - (edit.end - edit.start);
    return { ...edit, after: { start, end: start + edit.text.length } };
  });
}

/** Says where a span lies after sorted edits. An end that was itself replaced moves out to cover the new text. */
export function spanMapper(edits: readonly Edit[]): (span: Span) => Span {
  const moves = placed(edits);
  const shiftBefore = (index: number): number => {
    const previous = moves[index - 1];
    return previous ? previous.after.end - previous.end : 0;
  };
  return ({ start, end }) => {
    const first = firstIndex(moves, (move) => move.end > start);
    const last = firstIndex(moves, (move) => move.start >= end);
    const [opening, closing] = [moves[first], moves[last - 1]];
    return {
      start: opening && opening.start <= start ? opening.after.start : start + shiftBefore(first),
      end: closing && closing.end >= end ? closing.after.end : end + shiftBefore(last),
    };
  };
}

/** Sorted edits of the original text that do what `earlier` and then `later` did to give `result`. */
export function composeEdits(earlier: readonly Edit[], later: readonly Edit[], result: string): Edit[] {
  // Both lists are laid over the text between the passes, where spans that touch become one edit.
  const growth = ({ start, end, text }: Edit): number => text.length - (end - start);
  const spans = [
    ...placed(earlier).map((edit) => ({ ...edit.after, undo: growth(edit), grow: 0 })),
    ...later.map((edit) => ({ start: edit.start, end: edit.end, undo: 0, grow: growth(edit) })),
  ].sort((a, b) => a.start - b.start);
  const composed: Edit[] = [];
  let [undone, grown, reached] = [0, 0, -1];
  let open: { start: number; resultStart: number } | undefined;
  for (const [index, span] of spans.entries()) {
    open ??= { start: span.start - undone, resultStart: span.start + grown };
    undone += span.undo;
    grown += span.grow;
    reached = Math.max(reached, span.end);
    if ((spans[index + 1]?.start ?? Infinity) <= reached) continue;
    composed.push({
      start: open.start,
      end: reached - undone,
      text: result.slice(open.resultStart, reached + grown),
    });
    open = undefined;
  }
  return composed;
}
