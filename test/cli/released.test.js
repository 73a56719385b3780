// Baselines and ignore comments outlast upgrades.
import { cpSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { knownAmong } from "../../src/engine/baseline.js";
import { BUG, SLOW } from "./samples.js";
import { ROOT, sandbox } from "./sandbox.js";

describe("what version 0.1 reported is still covered by", () => {
  function released() {
    const box = sandbox();
    cpSync(`${ROOT}/test/released`, box.folder, { recursive: true });
    expect(box.findings().length).toBeGreaterThan(15);
    return box;
  }

  test("its baseline", () => {
    expect(released().findings("--baseline", "baseline.json")).toEqual([]);
  });

  test("comments above the lines that it reported", () => {
    const box = released();
    for (const { file, line, rule } of JSON.parse(box.read("places.json")).reverse()) {
      const lines = box.read(file).split("\n");
      box.write({ [file]: lines.toSpliced(line - 1, 0, `// iterfix-ignore ${rule}`).join("\n") });
    }
    expect(box.findings()).toEqual([]);
  });
});

describe("a baseline entry", () => {
  const entry = {
    file: "a.js",
    rule: "erase-in-loop",
    level: "bug",
    scope: "sweep",
    code: "jobs.splice(i, 1)",
  };
  const unknownTo = (change, code = BUG, ...args) =>
    sandbox({ "a.js": code, "b.json": { version: 1, findings: [{ ...entry, ...change }] } }).findings(
      "--baseline",
      "b.json",
      ...args,
    );

  test.each([
    ["level", { level: "slow" }],
    ["rule", { rule: "stale-index" }],
    ["span, wider", { code: "if (jobs[i].done) { jobs[i].close(); jobs.splice(i, 1); }" }],
    ["span, elsewhere in the loop", { code: "jobs[i].close()" }],
  ])("holds with another %s", (_, change) => expect(unknownTo(change)).toEqual([]));

  test("does not go to other code", () => {
    expect(unknownTo({ code: "done.splice(i, 1)" })).toHaveLength(1);
    expect(unknownTo({ scope: "other" }, `${BUG}function other() {}`)).toHaveLength(1);
  });

  test("stays with its own finding when that is not asked for", () => {
    const correct = "  for (let i = jobs.length - 1; i >= 0; i--) if (jobs[i] === 0) jobs.splice(i, 1);\n";
    const code = BUG.replace(/}\n$/, `${correct}$&`);
    expect(unknownTo({ rule: "quadratic-erase", level: "slow" }, code, "--level", "bug")).toHaveLength(1);
  });

  test("also covers what a later rule finds there", () => {
    const found = { ...entry, site: { start: 30, end: 130 } };
    const later = { ...found, rule: "later-rule", code: "jobs[i]" };
    const elsewhere = { ...later, code: "other()", site: { start: 0, end: 10 } };
    expect([...knownAmong([found, later, elsewhere], [entry], BUG)]).toEqual([found, later]);
  });
});

test("an ignore comment holds for a related rule, and from elsewhere in the loop", () => {
  const box = sandbox({
    "level.ts": SLOW.replace("  for", "  // iterfix-ignore erase-in-loop\n$&"),
    "span.js": BUG.replace("      jobs[i].close", "// iterfix-ignore erase-in-loop\n$&"),
    "graver.js": BUG.replace("  for", "  // iterfix-ignore quadratic-erase\n$&"),
  });
  expect(box.flagged()).toEqual(["graver.js"]);
});
