// Where a word stands in a script. A few questions are answered by searching, and many from an index.
import type { Script } from "../../host.js";
import { memo } from "../../memo.js";
import { positionsOf } from "./scan.js";

/** Indexing a script costs about as much as this many searches. */
const MOST_SEARCHES = 100;

const wordsOf = memo<Script, { known: Map<string, number[]>; isComplete: boolean }>(() => ({
  known: new Map(),
  isComplete: false,
}));

export function occurrences(script: Script, word: string): readonly number[] {
  const words = wordsOf(script);
  const { known } = words;
  if (!words.isComplete && known.size >= MOST_SEARCHES) {
    known.clear();
    for (const { 0: name, index } of script.text.matchAll(/[\w$\xa1-\uffff]+/g)) {
      const positions = known.get(name);
      if (positions) positions.push(index);
      else known.set(name, [index]);
    }
    words.isComplete = true;
  }
  if (!words.isComplete && !known.has(word)) known.set(word, positionsOf(word, script.text));
  return known.get(word) ?? [];
}

/** The places where a word is followed by what a sticky pattern matches. */
export const occurrencesBefore = (script: Script, word: string, next: RegExp): number[] =>
  occurrences(script, word).filter((at) => isFollowedBy(script.text, at + word.length, next));

export function isFollowedBy(text: string, at: number, sticky: RegExp): boolean {
  sticky.lastIndex = at;
  return sticky.test(text);
}
