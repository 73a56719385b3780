export function space(lines) {
  for (let i = 0; i < lines.length; i++) {
    if (lines[i].startsWith("#")) lines.splice(i, 0, "");
  }
}
