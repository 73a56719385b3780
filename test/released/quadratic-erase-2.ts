export function reset(buffer: number[], open: Map<string, number>) {
  while (buffer.length > 0) buffer.shift();
  for (const key of open.keys()) open.delete(key);
}
