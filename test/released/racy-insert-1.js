const users = new Map();

export async function user(id) {
  if (!users.has(id)) {
    users.set(id, await fetch(`/users/${id}`));
  }
  return users.get(id);
}
