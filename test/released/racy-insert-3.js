const visits = new Map();

export async function visit(page, audit) {
  const before = visits.get(page) ?? 0;
  await audit(page);
  visits.set(page, before + 1);
}
