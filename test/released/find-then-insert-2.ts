export function square(memo: Map<number, number>, n: number) {
  if (memo.has(n)) return memo.get(n)!;
  memo.set(n, n * n);
  return n * n;
}
