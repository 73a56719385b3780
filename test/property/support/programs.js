// Drives a property over generated programs: a few from a fixed seed, or as many as ITERFIX_PROGRAMS says.
import fc from "fast-check";
import { seed, wanted } from "./mode.js";
import { TypeLedger } from "./types.js";

export { patience } from "./mode.js";

/**
 * Calls `check(program, { types, count })` for each program, and gives what was counted. `quick` is the number
 * of programs by default; in the long mode this property takes `share` of them. `count(label)` adds to a
 * tally, with which a test shows that its programs are rewritten at all.
 */
export async function forPrograms(programs, { quick, share = 1 }, check) {
  const types = new TypeLedger();
  const tally = { programs: 0 };
  const count = (label) => void (tally[label] = (tally[label] ?? 0) + 1);
  const property = fc.asyncProperty(programs, async (program) => {
    count("programs");
    await check(program, { types, count });
    // Lets the test runner's messages through during a long run.
    await new Promise(setImmediate);
  });
  const numRuns = wanted ? Math.ceil(wanted * share) : quick;
  await fc.assert(property, { seed, numRuns, unbiased: true, includeErrorInReport: true });
  types.settle();
  if (wanted) console.log(tally);
  return tally;
}
