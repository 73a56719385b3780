import { expect, test } from "vitest";
import { BUG, FIXED, SLOW, UNFIXABLE } from "./samples.js";
import { repository, sandbox } from "./sandbox.js";

test("json has the findings and the errors, with names relative to the working folder", () => {
  const box = sandbox({ "src/a.js": BUG, "src/b.js": UNFIXABLE, "src/c.js": "const a = 1;\nconst b = ;\n" });
  const { status, stdout } = box.run("--format", "json");
  const message = expect.any(String);
  const bug = { rule: "erase-in-loop", level: "bug", message };
  expect(status).toBe(2);
  expect(JSON.parse(stdout)).toEqual({
    version: 1,
    findings: [
      {
        ...bug,
        file: "src/a.js",
        line: 5,
        column: 7,
        endLine: 5,
        endColumn: 24,
        fix: { safety: "repair", form: "step-back" },
      },
      {
        ...bug,
        file: "src/b.js",
        line: 3,
        column: 23,
        endLine: 3,
        endColumn: 40,
        fix: null,
        whyNoFix: message,
      },
    ],
    errors: [{ file: "src/c.js", message: expect.stringMatching(/^line 2, column 11: syntax error/) }],
  });
});

test("text goes to stdout, and exits 0 without --check", () => {
  const { status, stdout } = sandbox({ "a.js": BUG }).run("--format", "text");
  expect(status).toBe(0);
  expect(stdout).toMatch(/^a\.js:5:7: bug \[erase-in-loop\] .*\n[^]*Fix: step-back \(repair\)\n\n$/);
});

test("sarif has encoded names, and fixes that give the rewritten text", () => {
  const box = repository({ "src/a #1 é.js": BUG, "src/broken.js": "(" });
  const { version, runs } = JSON.parse(box.in("src").run("--format", "sarif").stdout);
  const [{ results, tool, invocations }] = runs;
  const [{ ruleId, ruleIndex, level, locations, fixes }] = results;
  expect([version, level, tool.driver.rules[ruleIndex].id]).toEqual(["2.1.0", "error", ruleId]);
  expect(locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: "src/a%20%231%20%C3%A9.js" },
    region: { startLine: 5, startColumn: 7 },
  });
  expect(invocations).toMatchObject([
    { executionSuccessful: false, toolExecutionNotifications: [{ level: "error" }] },
  ]);

  const offset = (line, column) =>
    BUG.split(/^/m)
      .slice(0, line - 1)
      .join("").length +
    column -
    1;
  const rewritten = fixes[0].artifactChanges[0].replacements.reduceRight(
    (text, { deletedRegion: { startLine, startColumn, endLine, endColumn }, insertedContent }) =>
      text.slice(0, offset(startLine, startColumn)) +
      insertedContent.text +
      text.slice(offset(endLine, endColumn)),
    BUG,
  );
  expect(rewritten).toBe(FIXED);
});

test("sarif doubles the braces in a message, which would mark a placeholder", () => {
  const box = sandbox({ "a.js": BUG.replaceAll("jobs", 'jobs["{0}"]').replace('(jobs["{0}"])', "(jobs)") });
  expect(JSON.parse(box.run("--format", "sarif").stdout).runs[0].results[0].message.text).toContain("{{0}}");
});

test("github has one escaped line for each finding and error", () => {
  const percent = BUG.replaceAll("jobs", 'jobs["9%"]').replace('(jobs["9%"])', "(jobs)");
  const box = sandbox({ "a,b:%\n::x.js": percent, "broken.js": "(", "slow.ts": SLOW });
  expect(box.run("--format", "github").stdout.split("\n")).toEqual([
    expect.stringMatching(
      /^::error file=a%2Cb%3A%25%0A%3A%3Ax\.js,line=5,endLine=5,col=7,endColumn=30,title=iterfix erase-in-loop::.*9%25/,
    ),
    expect.stringMatching(/^::error file=broken\.js,line=1,col=2,title=iterfix::syntax error/),
    expect.stringMatching(/^::warning file=slow\.ts,line=4,/),
    "",
  ]);
});
