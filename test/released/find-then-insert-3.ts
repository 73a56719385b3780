export function tally(words: string[]) {
  const counts = new Map<string, number>();
  const seen = new Set<string>();
  const byLength: Record<number, string[]> = {};
  for (const word of words) {
    if (counts.has(word)) counts.set(word, counts.get(word)! + 1);
    else counts.set(word, 1);
    if (!seen.has(word)) seen.add(word);
    if (!byLength[word.length]) byLength[word.length] = [];
    byLength[word.length].push(word);
  }
  return { counts, seen, byLength };
}
