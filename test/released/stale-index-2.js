export function forget(entries, text) {
  entries.slice().forEach((entry, n) => {
    if (entry.text === text) entries.splice(n, 1);
  });
}
