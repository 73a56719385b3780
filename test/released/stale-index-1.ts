export function discard(rows: string[], picked: number[]) {
  for (const index of picked) rows.splice(index, 1);
}
