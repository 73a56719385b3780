export function animate(sparks) {
  for (let i = 0; i < sparks.length; i++) {
    if (!sparks[i].update()) sparks.splice(i, 1);
  }
}
