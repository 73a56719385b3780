export function updateSparks(sparks) {
  for (let i = 0; i < sparks.length; i++) {
    sparks[i].life -= 1;
    if (sparks[i].life <= 0) {
      sparks.splice(i, 1);
    }
  }
}
