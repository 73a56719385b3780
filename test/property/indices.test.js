import { expect, test } from "vitest";
import { checkCorrect, checkFaulty } from "./loops/checks.js";
import { checkedSearches, soundIndices, staleIndices, uncheckedSearches } from "./loops/indices.js";
import { forPrograms, patience } from "./support/programs.js";

test.each([
  { name: "a stale index", programs: staleIndices, least: 0.5 },
  { name: "an unchecked search", programs: uncheckedSearches, least: 0.8 },
])("$name is reported, and once repaired removes what was meant", patience, async ({ programs, least }) => {
  const tally = await forPrograms(programs, { quick: 50, share: 0.04 }, checkFaulty);
  expect(tally.repaired / tally.programs).toBeGreaterThan(least);
});

test.each([
  { name: "an index that allows for the shifts", programs: soundIndices },
  { name: "a checked search", programs: checkedSearches },
])("$name is no bug", patience, ({ programs }) =>
  forPrograms(programs, { quick: 40, share: 0.02 }, checkCorrect),
);
