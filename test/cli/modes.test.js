import { cpSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ruleNames } from "../../src/transforms/catalog.js";
import { BUG, CLEAN, FIXED, GUESS, SLOW, SOLE_OWNER, TIDY, UNFIXABLE } from "./samples.js";
import { repository, ROOT, sandbox } from "./sandbox.js";

describe("a dry run", () => {
  test("prints a patch and nothing else to stdout, and the findings to stderr", () => {
    const box = repository({ "a.js": BUG, "b.js": UNFIXABLE });
    const { status, stdout, stderr } = box.run();
    expect(status).toBe(0);
    expect(stdout).toBe(`diff --git a/a.js b/a.js
--- a/a.js
+++ b/a.js
@@ -3,6 +3,7 @@
     if (jobs[i].done) {
       jobs[i].close();
       jobs.splice(i, 1);
+      i--;
     }
   }
 }
`);
    expect(stderr).toContain("a.js:5:7: bug [erase-in-loop]");
    expect(stderr).toContain("> 5 |       jobs.splice(i, 1);\n    |       ^^^^^^^^^^^^^^^^^\n");
    expect(stderr).toMatch(/b\.js:3:\d+: bug[^]*No fix: \w/);
    expect(stderr).toMatch(/Checked 2 files: 2 findings \(2 bugs\)\. Run with --write to fix 1\.\n$/);
    expect(box.read("a.js")).toBe(BUG);
  });

  test("gives a patch that applies from a subfolder and from the top", () => {
    const box = repository({ "src/src/a.js": BUG });
    const { stdout } = box.in("src").run();
    box.must("git", ["apply", "--check"], stdout);
    box.in("src").apply(stdout);
    expect(box.read("src/src/a.js")).toBe(FIXED);
  });

  test("does not load the compiler for code that no rule could flag", () => {
    const box = sandbox({ "a.ts": CLEAN, "b.js": BUG }).withPreload(
      `process.on("exit", () => console.error("loaded:", /ts-morph|review-/.test(Object.keys(require.cache))));`,
    );
    expect(box.run("a.ts").stderr).toContain("loaded: false");
    expect(box.run("b.js").stderr).toContain("loaded: true");
  });
});

test("--write applies exactly the dry run's patch, and a second run finds nothing", () => {
  const files = { "a.js": BUG + BUG.replace("sweep", "again"), "b.ts": SLOW, "c.ts": TIDY };
  const [patched, written] = [repository(files), sandbox(files)];
  patched.apply(patched.run().stdout);
  expect(written.run("--write")).toMatchObject({
    status: 0,
    stdout: "",
    stderr: expect.stringContaining("Fixed 4 findings in 3 files"),
  });
  for (const [name, text] of Object.entries(files)) {
    expect(written.read(name)).not.toBe(text);
    expect(written.read(name)).toBe(patched.read(name));
  }
  expect(written.findings()).toEqual([]);
});

describe("--check", () => {
  test("lists the findings on stdout and exits 1, or exits 0 without any", () => {
    const box = sandbox({ "a.js": BUG, "b.js": FIXED });
    const { status, stdout } = box.run("--check", "a.js");
    expect(status).toBe(1);
    expect(stdout).toMatch(/^a\.js:5:7: bug/);
    expect(box.read("a.js")).toBe(BUG);
    expect(box.run("--check", "b.js")).toMatchObject({ status: 0, stdout: "" });
  });

  test("with --write, fails only for what remains, and shows it at its new line", () => {
    const box = sandbox({ "a.js": BUG, "b.js": BUG + UNFIXABLE });
    expect(box.run("--check", "--write", "a.js").status).toBe(0);
    const { status, stdout, stderr } = box.run("--check", "--write", "b.js");
    expect(stderr).toContain("// iterfix-ignore <rule>");
    expect(status).toBe(1);
    expect(stdout).toContain("b.js:12:");
  });
});

test("an unsafe fix is reported, but applied only with --unsafe", () => {
  const box = sandbox({ "a.js": GUESS });
  expect(box.findings()).toMatchObject([{ fix: { safety: "unsafe" } }]);
  expect(box.run("--write").stderr).toContain("--unsafe");
  expect(box.read("a.js")).toBe(GUESS);
  box.run("--write", "--unsafe");
  expect(box.read("a.js")).not.toBe(GUESS);
});

test.each([
  [[], ["bug.js", "slow.ts", "tidy.ts"]],
  [["--level", "bug"], ["bug.js"]],
  [["--level=slow"], ["bug.js", "slow.ts"]],
  [
    ["--only", "quadratic-erase,find-then-insert"],
    ["slow.ts", "tidy.ts"],
  ],
  [["--skip", "erase-in-loop", "--skip", "find-then-insert"], ["slow.ts"]],
])("%j chooses findings", (args, files) => {
  expect(sandbox({ "bug.js": BUG, "slow.ts": SLOW, "tidy.ts": TIDY }).flagged(...args)).toEqual(files);
});

test("--style and --upsert choose forms", () => {
  const box = sandbox({
    "a.js": `function count() {\n${SOLE_OWNER}return numbers.length;\n}\n`,
    "b.ts": TIDY,
  });
  const usual = box.run().stdout;
  expect(usual).toContain("numbers = numbers.filter(");
  expect(usual).not.toContain("getOrInsert");
  const chosen = box.run("--style", "in-place", "--upsert", "native").stdout;
  expect(chosen).not.toContain("numbers = numbers.filter(");
  expect(chosen).toContain("getOrInsert");
});

describe("the manual", () => {
  test("--help has examples, and the page on the command line has every flag in it", () => {
    const { status, stdout } = sandbox().run("--help");
    expect(status).toBe(0);
    expect(stdout).toContain("Examples:");
    const page = readFileSync(`${ROOT}/docs/command-line.md`, "utf8");
    expect(stdout.match(/--[a-z-]+/g).filter((flag) => !page.includes(flag))).toEqual([]);
  });

  test("--version", () => {
    const { version } = JSON.parse(readFileSync(`${ROOT}/package.json`, "utf8"));
    expect(sandbox().run("--version")).toMatchObject({ status: 0, stdout: `${version}\n` });
  });

  test("--list-rules names each rule, and --explain shows its page", () => {
    const box = sandbox();
    expect(box.run("--list-rules").stdout.match(/^\S+/gm)).toEqual(ruleNames);
    for (const rule of ruleNames) {
      expect(box.run("--explain", rule).stdout).toBe(
        readFileSync(`${ROOT}/src/transforms/${rule}/README.md`, "utf8"),
      );
    }
  });
});

test.each([
  [["--wrte"], 'Did you mean "--write"?'],
  [["--fix"], 'Did you mean "--write"?'],
  [["--only", "erase-in-lop"], 'Did you mean "erase-in-loop"?'],
  [["--only", ","], "unknown rule"],
  [["--explain", "nothing"], "Choose from: erase-in-loop"],
  [["--level", "high"], "Choose from: bug, slow, tidy."],
  [["--format"], "--format needs a value"],
  [["--exclude", "--write"], "--exclude needs a value"],
  [["--write=no"], "--write takes no value"],
  [["--write", ""], "a path is empty"],
  [["--staged", "--since", "main"], "--staged cannot be used with --since"],
  [["--stdin-filename", "a.js", "a.js"], "takes no paths"],
  [["--update-baseline"], "needs --baseline"],
])("%j is wrong usage", (args, message) => {
  const box = sandbox({ "a.js": BUG });
  const { status, stdout, stderr } = box.run(...args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^iterfix: error: .*\n$/);
  expect(stderr).toContain(message);
  expect(box.read("a.js")).toBe(BUG);
});

test("the example's bugs strike before a rewrite, and not after", () => {
  const box = sandbox();
  cpSync(`${ROOT}/examples`, box.folder, { recursive: true });
  const faults = () => box.must(process.execPath, ["src/main.js"]).match(/^WRONG/gm) ?? [];
  expect(faults()).toHaveLength(3);
  expect(box.run("--write", "--unsafe", "--check").status).toBe(0);
  expect(faults()).toHaveLength(0);
});
