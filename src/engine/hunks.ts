// The hunks of a unified diff. Only the lines that edits touch are compared, so the time is linear.
import { applyEdits, type Edit } from "../rewrite/edit.js";
import { loadDiff } from "../workspace/libraries.js";
import { Lines } from "./lines.js";

const CONTEXT = 3;
/** Beyond this many changed lines in one stretch, it is shown as replaced whole. */
const MAX_EDIT_LENGTH = 500;

/** Lines that give way to others; `at` is the index of the first. */
interface Change {
  at: number;
  removed: string[];
  added: string[];
}

/** `edits` must be sorted. */
export function hunksOf(text: string, edits: readonly Edit[]): string {
  const lines = new Lines(text, /\n/g);
  const changes = joinNeighbours(touchedStretches(lines, edits).flatMap(narrow));
  let output = "";
  let growth = 0;
  for (const hunk of runsOf(changes, (a, b) => b.at - (a.at + a.removed.length) <= 2 * CONTEXT)) {
    const first = Math.max(0, hunk[0].at - CONTEXT);
    const body: string[][] = [];
    let reached = first;
    for (const { at, removed, added } of hunk) {
      body.push(marked(" ", lines.slice(reached, at)), marked("-", removed), marked("+", added));
      reached = at + removed.length;
    }
    const rows = [...body, marked(" ", lines.slice(reached, reached + CONTEXT))].flat();
    const countWithout = (mark: string): number => rows.filter((row) => !row.startsWith(mark)).length;
    const [before, after] = [countWithout("+"), countWithout("-")];
    output += `@@ -${range(first, before)} +${range(first + growth, after)} @@\n${rows.join("")}`;
    growth += after - before;
  }
  return output;
}

const range = (first: number, count: number): string => `${count === 0 ? first : first + 1},${count}`;

const marked = (mark: string, lines: string[]): string[] =>
  lines.map((line) => mark + line + (line.endsWith("\n") ? "" : "\n\\ No newline at end of file\n"));

function runsOf<T>(items: readonly T[], areJoined: (a: T, b: T) => boolean): [T, ...T[]][] {
  const runs: [T, ...T[]][] = [];
  for (const item of items) {
    const run = runs.at(-1);
    if (run && areJoined(run.at(-1) as T, item)) run.push(item);
    else runs.push([item]);
  }
  return runs;
}

function touchedStretches(lines: Lines, edits: readonly Edit[]): Change[] {
  return runsOf(edits, (a, b) => lines.indexAt(b.start) <= lines.indexAt(a.end)).map((run) => {
    const at = lines.indexAt(run[0].start);
    const removed = lines.slice(at, lines.indexAt((run.at(-1) as Edit).end) + 1);
    const offset = lines.startOf(at);
    const shifted = run.map(({ start, end, text }) => ({ start: start - offset, end: end - offset, text }));
    return { at, removed, added: applyEdits(removed.join(""), shifted).match(/[^\n]*\n|[^\n]+/g) ?? [] };
  });
}

/** Leaves out the lines that stay as they are. */
function narrow(stretch: Change): Change[] {
  const parts = loadDiff().diffArrays(stretch.removed, stretch.added, { maxEditLength: MAX_EDIT_LENGTH });
  if (!parts) return [stretch];
  const changes: Change[] = [];
  let { at } = stretch;
  for (const { value, added, removed } of parts) {
    if (added || removed) changes.push({ at, removed: removed ? value : [], added: added ? value : [] });
    if (!added) at += value.length;
  }
  return changes;
}

/** A block of changed lines reads best as all the old ones, and then all the new. */
const joinNeighbours = (changes: readonly Change[]): Change[] =>
  runsOf(changes, (a, b) => b.at === a.at + a.removed.length).map((run) => ({
    at: run[0].at,
    removed: run.flatMap(({ removed }) => removed),
    added: run.flatMap(({ added }) => added),
  }));
