export function moveAll(from, to) {
  for (let i = 0; i < from.children.length; i++) {
    const child = from.children[i];
    to.appendChild(child);
  }
}
