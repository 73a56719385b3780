export function add(byInitial: Map<string, string[]>, word: string) {
  if (!byInitial.has(word[0])) byInitial.set(word[0], []);
  byInitial.get(word[0])!.push(word);
}
