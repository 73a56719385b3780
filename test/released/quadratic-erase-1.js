export function tidy(paths) {
  for (let i = paths.length - 1; i >= 0; i--) {
    if (paths[i].endsWith(".tmp")) paths.splice(i, 1);
  }
}
