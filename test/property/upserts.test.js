import { expect, test } from "vitest";
import { forPrograms, patience } from "./support/programs.js";
import { expectSameBehaviour, rewrite } from "./support/rewrite.js";
import { listPrograms } from "./upserts/lists.js";
import { mapPrograms, setPrograms } from "./upserts/maps.js";
import { recordPrograms } from "./upserts/records.js";

test.each([
  { name: "a Map", programs: mapPrograms, quick: 200, share: 0.55 },
  { name: "a Set", programs: setPrograms, quick: 40, share: 0.03 },
  { name: "a record", programs: recordPrograms, quick: 80, share: 0.25 },
  { name: "an array", programs: listPrograms, quick: 80, share: 0.17 },
])("an upsert on $name behaves the same after its rewrite", patience, async ({ programs, ...size }) => {
  const tally = await forPrograms(programs, size, async (program, { types, count }) => {
    const { output } = rewrite(program, types);
    if (output === program.text) return;
    count("rewritten");
    await expectSameBehaviour(program, output);
  });
  // The rest are traps.
  expect(tally.rewritten / tally.programs).toBeGreaterThan(0.1);
});
