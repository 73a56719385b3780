// What a default fix owes to the program that it rewrote.
import { hasHoles } from "./elements.js";
import { withProbes } from "./grammar.js";
import { compile, run } from "./run.js";

const STEPS = 200;
/** A rewrite may take more steps than its original without being endless. */
const STEPS_AFTER = 20 * STEPS;

/** A value that a program logs or stores whether or not its bug strikes. No repair may lose it. */
export const ALWAYS = '"always"';

/** What is wrong with the run `after`, if anything. */
export function verdict({ before, after, isSafe, mayThrow }) {
  if (!before.ended) return undefined;
  if (!after.ended) return "never ends";
  const mustMatch = isSafe || !before.struck;
  // A repair reaches elements that were passed over, and may rightly throw on an odd one.
  if (after.threw && !before.threw && (mustMatch || !mayThrow)) return "throws";
  // No repair is worse for ending an error that the original let escape.
  if (!isSafe && before.threw && !after.threw) return undefined;
  if (mustMatch) return after.seen === before.seen ? undefined : "differs";
  const hasLostWork = !after.threw && before.seen.includes(ALWAYS) && !after.seen.includes(ALWAYS);
  return hasLostWork ? "loses work" : undefined;
}

/** Gives the first fault of a rewritten program on `inputs`, and how many runs had to match. */
export async function examine({ family, source, language, output, fixes }, inputs) {
  const original = compile(withProbes(source));
  const isSafe = fixes.every(({ safety }) => safety === "safe");
  let compared = 0;
  let rewritten;
  try {
    rewritten = compile(output, language);
  } catch (error) {
    return { compared, fault: { kind: "does not parse", after: error.message } };
  }
  for (const input of inputs) {
    const before = await run(original, family, input, STEPS);
    if (before.threw === "ReferenceError") throw new Error(`the generated program is broken\n${source}`);
    if (!before.ended) continue;
    if (isSafe || !before.struck) compared++;
    const after = await run(rewritten, family, input, STEPS_AFTER);
    const wrong = verdict({ before, after, isSafe, mayThrow: family.mayThrow?.(input, source) });
    if (wrong) {
      const kind = hasHoles(input.values) ? `${wrong} on holes` : wrong;
      return { compared, fault: { kind, input, before: before.seen, after: after.seen } };
    }
  }
  return { compared };
}
