// Programs from a grammar that knows nothing of the rules, rewritten by the built CLI. See free/README.md.
import { beforeAll, expect, test } from "vitest";
import { drawBatch } from "./free/batches.js";
import { rewriteAll } from "./free/cli.js";
import { examine } from "./free/oracles.js";
import { Tally } from "./free/tally.js";
import { patience, seed, wanted } from "./support/mode.js";

const BATCH = wanted ? 3000 : 700;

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

beforeAll(async () => {
  do {
    const { programs, inputs } = drawBatch(BATCH, seed * 1_000_003 + tally.generated);
    const rewritten = [false, true].flatMap((unsafe) =>
      rewriteAll(
        programs.filter(({ family }) => Boolean(family.needsUnsafe) === unsafe),
        { unsafe },
      ),
    );
    expect(rewritten.length, "programs rewritten in a batch").toBeGreaterThan(0);
    tally.generated += programs.length;
    for (const program of rewritten) tally.add(program, await examine(program, inputs.get(program.family)));
    // Lets the test runner's messages through during a long run.
    await new Promise(setImmediate);
  } while (tally.rewritten < (wanted ?? 0));
  if (wanted || tally.faulty > 0) console.log(tally.summary());
}, patience.timeout);

test("every rule rewrites some of the programs", () => {
  expect(Object.keys(tally.rules).sort()).toEqual(RULES);
});

test("no default fix makes a program worse", () => {
  if (tally.faulty > 0) console.log(tally.faults());
  expect(tally.faulty, "faulty rewrites").toBe(0);
});
