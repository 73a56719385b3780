import { expect, test } from "vitest";
import { checkCorrect, checkFaulty } from "./loops/checks.js";
import { correctLoops, faultyLoops } from "./loops/programs.js";
import { forPrograms, patience } from "./support/programs.js";

test("a correct loop is no bug, and behaves the same after its rewrite", patience, async () => {
  const tally = await forPrograms(correctLoops, { quick: 200, share: 0.5 }, checkCorrect);
  // The rest are traps.
  expect(tally.rewritten / tally.programs).toBeGreaterThan(0.05);
});

test("a repaired loop visits each element once", patience, async () => {
  const tally = await forPrograms(faultyLoops, { quick: 200, share: 0.5 }, checkFaulty);
  // The rest may have holes, or may mean their skip.
  expect(tally.repaired / tally.programs).toBeGreaterThan(0.7);
});
