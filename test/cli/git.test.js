import { chmodSync, rmSync, utimesSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { BUG, CLEAN, FIXED } from "./samples.js";
import { ITERFIX, repository, sandbox } from "./sandbox.js";

describe("--staged", () => {
  test("judges what is in the index, before the first commit too", () => {
    const box = repository({ "bug.js": BUG, "fine.js": FIXED, "gone é.js": BUG, "notes.md": BUG });
    box.git("add", "-A");
    box.write({ "bug.js": FIXED, "fine.js": BUG, "untracked.js": BUG, "intended.js": BUG });
    box.git("add", "--intent-to-add", "intended.js");
    rmSync(box.path("gone é.js"));
    expect(box.flagged("--staged")).toEqual(["bug.js", "gone é.js"]);
    expect(box.run("--staged", "--check").status).toBe(1);
  });

  test("takes renamed files, and leaves deleted and unchanged ones", () => {
    const box = repository({ "old.js": BUG, "same.js": BUG, "deleted.js": `\n${BUG}` }).commitAll();
    box.git("mv", "old.js", "new.js");
    box.git("rm", "-q", "deleted.js");
    expect(box.flagged("--staged")).toEqual(["new.js"]);
  });

  test("is narrowed by the working folder, by paths and by --exclude", () => {
    const box = repository({ "a.js": BUG, "src/b.js": BUG, "src/c.ts": BUG });
    box.git("add", "-A");
    expect(box.in("src").flagged("--staged")).toEqual(["b.js", "c.ts"]);
    expect(box.in("src").flagged("--staged", "..", "--exclude", "*.ts")).toEqual(["../a.js", "b.js"]);
    expect(box.flagged("--staged", "**/*.ts", "a.js")).toEqual(["a.js", "src/c.ts"]);
  });

  test("with --write, changes the file but not the index, and exits 1 until it is staged again", () => {
    const box = repository({ "a.js": BUG, "b.js": CLEAN });
    box.git("add", "-A");
    utimesSync(box.path("b.js"), 1, 1);
    const index = box.bytes(".git/index");
    const { status, stderr } = box.run("--staged", "--write");
    expect(status).toBe(1);
    expect(stderr).toContain("git add");
    expect(box.read("a.js")).toBe(FIXED);
    expect(box.bytes(".git/index")).toEqual(index);
    box.git("add", "-A");
    expect(box.run("--staged", "--write").status).toBe(0);
  });

  test("with --write, refuses a partly staged file by name, if there is anything to fix in it", () => {
    const box = repository({ "part.js": BUG, "whole.js": BUG, "fine.js": CLEAN });
    box.git("add", "-A");
    box.write({ "part.js": BUG + CLEAN, "fine.js": BUG });
    const { status, stderr } = box.run("--staged", "--write");
    expect(status).toBe(2);
    expect(stderr).toContain("part.js: error: not written: it is partly staged");
    expect(["part.js", "whole.js", "fine.js"].map(box.read)).toEqual([BUG + CLEAN, FIXED, BUG]);
  });

  test("keeps the line ends that git converts", () => {
    const crlf = (text) => text.replaceAll("\n", "\r\n");
    const box = repository({ "a.js": crlf(BUG), ".gitattributes": "* text=auto eol=crlf" });
    box.git("add", "-A");
    expect(box.run("--staged", "--write").status).toBe(1);
    expect(box.read("a.js")).toBe(crlf(FIXED));
  });
});

describe("a plain git hook", () => {
  function withHook(script) {
    const box = sandbox({ "main/src/a.js": CLEAN });
    const main = box.in("main");
    main.git("init", "-q");
    main.commitAll().write({ ".git/hooks/pre-commit": `#!/bin/sh\n${script}\n` });
    chmodSync(main.path(".git/hooks/pre-commit"), 0o755);
    return main;
  }

  test("stops a commit, which goes through once the repair is staged", () => {
    const box = withHook(`exec ${ITERFIX} --staged --write`).write({ "src/a.js": BUG });
    expect(box.exec("git", ["commit", "-am", "Work"]).status).toBe(1);
    box.commitAll();
    expect(box.git("show", "HEAD:src/a.js")).toBe(FIXED);
  });

  test("works in a linked worktree, from a subfolder", () => {
    const main = withHook(`cd src && exec ${ITERFIX} --staged --check`);
    main.git("worktree", "add", "-q", "../linked");
    const linked = main.in("../linked").write({ "src/a.js": BUG });
    linked.git("add", "-A");
    const { status, stderr } = linked.exec("git", ["commit", "-m", "Work"]);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^a\.js:5:7: bug/);
  });
});

describe("--since", () => {
  test("takes what this branch has changed, whether committed, edited or new", () => {
    const box = repository({
      "old.js": BUG,
      "theirs.js": BUG,
      "edited.js": CLEAN,
      "gone.js": BUG,
    }).commitAll();
    box.git("branch", "topic");
    box.write({ "theirs.js": FIXED }).commitAll();
    box.git("switch", "-q", "topic");
    rmSync(box.path("gone.js"));
    box.write({ "src/committed.js": BUG }).commitAll().write({ "edited.js": BUG, "new.js": BUG });
    expect(box.flagged("--since", "main")).toEqual(["edited.js", "new.js", "src/committed.js"]);
    expect(box.in("src").flagged("--since", "main")).toEqual(["committed.js"]);
  });

  test("names a ref that does not exist", () => {
    const { status, stderr } = repository({ "a.js": BUG }).commitAll().run("--since", "nowhere");
    expect(status).toBe(2);
    expect(stderr).toContain('git knows no commit "nowhere"');
  });
});

test.each([[["--staged"]], [["--since", "HEAD"]]])("%j needs a repository", (args) => {
  const { status, stderr } = sandbox()
    .withEnv({ LC_ALL: "C" })
    .run(...args);
  expect(status).toBe(2);
  expect(stderr).toMatch(/^iterfix: error: .*not a git repository.*\n$/);
});

describe("--stdin-filename", () => {
  test("judges stdin in place of the file, which stays as it is", () => {
    const box = sandbox({ "a.js": CLEAN });
    expect(box.pipe(BUG, "--stdin-filename", "a.js").stdout).toContain("+++ b/a.js");
    expect(box.pipe(BUG, "--stdin-filename", "new/b.ts", "--check").status).toBe(1);
    expect(box.pipe(BUG, "--stdin-filename", "a.js", "--write")).toMatchObject({ status: 0, stdout: FIXED });
    expect(box.read("a.js")).toBe(CLEAN);
  });

  test.each([
    ["clean text", CLEAN, ["a.js"], 0],
    ["another type", BUG, ["a.md"], 0],
    ["an excluded file", BUG, ["gen/a.js", "--exclude", "gen"], 0],
    ["broken text", `${BUG}}`, ["a.js"], 2],
  ])("with --write, gives %s back as it came", (_, text, args, status) => {
    expect(sandbox().pipe(text, "--write", "--stdin-filename", ...args)).toMatchObject({
      status,
      stdout: text,
    });
  });
});
