const names = [];

export async function register(name, approve) {
  if (names.includes(name)) return;
  await approve(name);
  names.push(name);
}
