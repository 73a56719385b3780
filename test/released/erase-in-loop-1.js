export function oddOnes() {
  let numbers = [1, 2, 4, 3];
  for (let i = 0; i < numbers.length; i++) {
    if (numbers[i] % 2 === 0) numbers.splice(i, 1);
  }
  return numbers;
}
