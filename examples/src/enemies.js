export function removeDead(enemies) {
  enemies.forEach((enemy, index) => {
    if (enemy.health === 0) {
      enemies.splice(index, 1);
    }
  });
}
