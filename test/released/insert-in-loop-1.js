export function double(prices) {
  for (const [key, price] of prices) {
    prices.delete(key);
    prices.set(key, price * 2);
  }
}
