// Where a word stands in a script. A few questions are answered by searching, and many from an index.
import { memo } from "../memo.js";
import { type Code } from "./code.js";
import { isFollowedBy, positionsOf } from "./scan.js";

/** Indexing a script costs about as much as this many searches. */
const MOST_SEARCHES = 100;

const wordsOf = memo<Code, { known: Map<string, number[]>; isComplete: boolean }>(() => ({
  known: new Map(),
  isComplete: false,
}));

export function occurrences(code: Code, word: string): readonly number[] {
  const words = wordsOf(code);
  const { known } = words;
  if (!words.isComplete && known.size >= MOST_SEARCHES) {
    known.clear();
    for (const { 0: name, index } of code.text.matchAll(/[\w$\xa1-\uffff]+/g)) {
      const positions = known.get(name);
      if (positions) positions.push(index);
      else known.set(name, [index]);
    }
    words.isComplete = true;
  }
  if (!words.isComplete && !known.has(word)) known.set(word, positionsOf(word, code.text));
  return known.get(word) ?? [];
}

/** The places where a word is followed by what a sticky pattern matches. */
export const occurrencesBefore = (code: Code, word: string, next: RegExp): number[] =>
  occurrences(code, word).filter((at) => isFollowedBy(code.text, at + word.length, next));
