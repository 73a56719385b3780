// Loops that add to and delete from the Map or Set that they walk. The bug strikes when an entry is met twice,
// under whatever key, or not at all.
import fc from "fast-check";
import { fillIn } from "../../support/templates.js";
import { small } from "../elements.js";
import { any, code, some, weighted } from "../grammar.js";

const MEET = "«probe.meet(job);»";

const collections = any(
  fc.record({
    START: any("new Map(input.map((job, at) => [at, job]))"),
    LOOP: any(
      `for (const [key, job] of jobs) {${MEET}\nBODY\n}`,
      `jobs.forEach((job, key) => {${MEET}\nBODY\n});`,
      `for (const key of jobs.keys()) {\nconst job = jobs.get(key);${MEET}\nBODY\n}`,
    ),
    DELETE: any("jobs.delete(key);"),
    READD: any("jobs.set(key, job);", "jobs.set(key, job);", "jobs.set(key + 10, job);"),
    SPAWN: any("jobs.set(key + 10, { n: job.n - 1 });", "jobs.set(9, { n: 0 });"),
  }),
  fc.record({
    START: any("new Set(input)"),
    LOOP: any(`for (const job of jobs) {${MEET}\nBODY\n}`, `jobs.forEach((job) => {${MEET}\nBODY\n});`),
    DELETE: any("jobs.delete(job);"),
    READD: any("jobs.add(job);"),
    SPAWN: any("jobs.add({ n: job.n - 1 });", "jobs.add(input[0]);"),
  }),
);

const condition = any("job.n > limit", "job.n === limit", "job.n % 2 === 1", "jobs.size < 4");
const plain = any("console.log(job);", "job.n--;", "console.log(jobs.size);");
const statement = weighted(
  [4, plain],
  [1, any("DELETE", "READD", "SPAWN")],
  [1, code`if (${condition}) {\nSPAWN\n}`],
);
const extra = weighted([2, ""], [1, statement]);
const change = weighted([4, code`DELETE\n${extra}\nREADD`], [1, "SPAWN"], [1, some(statement, 3)]);
const body = any(code`${extra}\n${change}`, code`${extra}\nif (${condition}) {\n${change}\n}\n${extra}`);

const FRAME = `export function main(input‹: { n: number }[]›, limit‹: number›) {
  const jobs = START;«probe.expect(() => jobs.values());»\nLOOP\nreturn jobs;\n}`;

export const keyedWalks = {
  sources: fc
    .tuple(collections, body)
    .map(([{ LOOP, ...words }, BODY]) => fillIn(FRAME, { LOOP, BODY, ...words })),
  inputs: fc.record({ values: fc.array(small, { maxLength: 4 }), limit: small }),
  drive: ({ main }, { values, limit }) =>
    main(
      values.map((n) => ({ n })),
      limit,
    ),
};
