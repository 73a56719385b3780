export function scoresByPlayer(rounds) {
  const scores = new Map();
  for (const { player, score } of rounds) {
    if (!scores.has(player)) {
      scores.set(player, []);
    }
    scores.get(player).push(score);
  }
  return scores;
}
