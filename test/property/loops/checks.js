import { expect } from "vitest";
import { behaviourOf, expectSameBehaviour, rewrite, shown } from "../support/rewrite.js";

/** Correct code is never called a bug, and behaves the same after any rewrite. */
export async function checkCorrect(program, { types, count }) {
  const { findings, output } = rewrite(program, types);
  const alarms = findings.filter(({ level }) => level === "bug").map(({ message }) => message);
  expect(alarms, `a false alarm\n${program.text}`).toEqual([]);
  if (output === program.text) return;
  count("rewritten");
  await expectSameBehaviour(program, output);
}

/** Faulty code is reported, and once repaired behaves as `program.reference` does. */
export async function checkFaulty(program, { types, count }) {
  const { findings, output } = rewrite(program, types);
  expect(
    findings.map(({ level }) => level),
    `a missed bug\n${program.text}`,
  ).toContain("bug");
  if (output === program.text) return;
  count("repaired");
  const wanted = await behaviourOf({ language: "js", text: program.reference });
  expect(wanted, `the reference is broken\n${program.reference}`).not.toHaveProperty("threw");
  expect(await behaviourOf(program, output), `a wrong repair${shown(program.text, output)}`).toEqual(wanted);
}
