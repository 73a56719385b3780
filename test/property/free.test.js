// Programs from a grammar that knows nothing of the rules, rewritten by the built CLI. See free/README.md.
import { availableParallelism } from "node:os";
import { beforeAll, expect, test } from "vitest";
import { drawBatch } from "./free/batches.js";
import { rewriteAll } from "./free/cli.js";
import { examine } from "./free/oracles.js";
import { Tally } from "./free/tally.js";
import { patience, seed, wanted } from "./support/mode.js";

const BATCH = wanted ? 2000 : 700;

const RULES = [
  "erase-in-loop",
  "find-then-insert",
  "indirect-erase",
  "insert-in-loop",
  "live-collection",
  "quadratic-erase",
  "racy-insert",
  "stale-index",
  "unchecked-erase",
];

const tally = new Tally();

let batches = 0;

async function rewriteBatch() {
  const { programs, inputs } = drawBatch(BATCH, seed * 1_000_003 + BATCH * batches++);
  const rewrite = (unsafe) =>
    rewriteAll(
      programs.filter(({ family }) => Boolean(family.needsUnsafe) === unsafe),
      { unsafe },
    );
  return { inputs, rewritten: (await Promise.all([false, true].map(rewrite))).flat() };
}

beforeAll(async () => {
  // The CLI takes most of the time, so in a long run it works ahead.
  const pending = Array.from({ length: wanted ? availableParallelism() : 1 }, rewriteBatch);
  while (pending.length > 0) {
    const { inputs, rewritten } = await pending.shift();
    expect(rewritten.length, "programs rewritten in a batch").toBeGreaterThan(0);
    tally.generated += BATCH;
    if (tally.rewritten < wanted) pending.push(rewriteBatch());
    for (const program of rewritten) tally.add(program, await examine(program, inputs.get(program.family)));
  }
  if (wanted || tally.faulty > 0) console.log(tally.summary());
}, patience.timeout);

test("every rule rewrites some of the programs", () => {
  expect(Object.keys(tally.rules).sort()).toEqual(RULES);
});

test("no default fix makes a program worse", () => {
  if (tally.faulty > 0) console.log(tally.faults());
  expect(tally.faulty, "faulty rewrites").toBe(0);
});
