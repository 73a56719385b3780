import { symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { BUG, CLEAN, FIXED } from "./samples.js";
import { repository, sandbox } from "./sandbox.js";

const bugsAt = (...names) => Object.fromEntries(names.map((name) => [name, BUG]));

test("every kind of script is read, in a repeatable order", () => {
  const names = ["cjs", "cts", "js", "jsx", "mjs", "mts", "ts", "tsx"].map((extension) => `a.${extension}`);
  const box = sandbox(bugsAt(...names, "a.py", "a.json"));
  expect(box.flagged()).toEqual(names);
  expect(box.flagged("a.ts", "a.js", box.path("a.ts"), "./a.js")).toEqual(["a.js", "a.ts"]);
});

test("dependencies, declarations and minified files are passed over", () => {
  const box = sandbox({
    ...bugsAt("a.js", "node_modules/p/a.js", "a.d.ts", "a.d.mts", "a.min.js"),
    "bundle.js": "function f(a){for(var i=0;i<a.length;i++){if(a[i].x)a.splice(i,1)}return a}".repeat(50),
    "video.ts": Buffer.alloc(376).fill(0x47, 0, 1).fill(0x47, 188, 189),
  });
  expect(box.flagged()).toEqual(["a.js"]);
  expect(box.flagged("node_modules/p/a.js", "a.d.ts", "bundle.js")).toEqual([]);
  expect(box.flagged("node_modules/p")).toEqual(["node_modules/p/a.js"]);
});

describe(".gitignore", () => {
  const files = {
    ".gitignore": "dist/\r\n*.gen.js\r\n/top.js\r\nout\r\n",
    "[pkg]/.gitignore": "!keep.gen.js\n/local.js\n!out\n",
    ...bugsAt("a.js", "top.js", "dist/a.js", "x.gen.js", "DIST/a.js", "out/a.js"),
    ...bugsAt(
      ...["top.js", "keep.gen.js", "x.gen.js", "local.js", "in/local.js", "out/a.js"].map(
        (name) => `[pkg]/${name}`,
      ),
    ),
  };

  test("leaves out what git leaves out, also from a subfolder", () => {
    const box = repository({ ...files, "mine.js": BUG }).write({ ".git/info/exclude": "mine.js" });
    for (const folder of [box, box.in("[pkg]")]) {
      const listed = folder.git("ls-files", "--others", "--exclude-standard", "*.js").trim().split("\n");
      expect(folder.flagged()).toEqual(listed);
    }
  });

  test("needs no repository, and yields to what is named", () => {
    const box = sandbox(files);
    expect(box.flagged("[pkg]")).not.toContain("[pkg]/x.gen.js");
    expect(box.flagged("dist", "top.js")).toEqual(["dist/a.js", "top.js"]);
  });
});

test("a glob is expanded, but an existing path is never read as one", () => {
  const box = sandbox(bugsAt("src/a.ts", "src/in/b.ts", "src/c.js", "app/[id].js", "app/i.js"));
  expect(box.flagged("src/**/*.ts")).toEqual(["src/a.ts", "src/in/b.ts"]);
  expect(box.flagged("./src/*.{js,ts}", "app/[id].js")).toEqual(["app/[id].js", "src/a.ts", "src/c.js"]);
  expect(box.flagged("s*/i*")).toEqual(["src/in/b.ts"]);
});

test("a missing path or an empty glob is an error, and the rest is still handled", () => {
  const box = sandbox({ "a.js": BUG });
  const { status, stderr } = box.run("--write", "gone.js", "*.tsx", "a.js");
  expect(status).toBe(2);
  expect(stderr).toContain("gone.js: error: no such file or folder");
  expect(stderr).toContain("*.tsx: error: no source file matches it");
  expect(box.read("a.js")).toBe(FIXED);
});

test("named files of other types, and excluded ones, are passed over with exit 0", () => {
  const box = sandbox(bugsAt("notes.md", "Makefile", "vendor/a.js"));
  const result = box.run("--check", "--exclude", "vendor", "notes.md", "Makefile", box.path("vendor/a.js"));
  expect(result).toMatchObject({
    status: 0,
    stdout: "",
    stderr: expect.stringMatching(/^(.*: note: passed over.*\n){3}No files were checked/),
  });
});

describe("links", () => {
  test("a walk neither loops nor leaves the tree", () => {
    const box = sandbox(bugsAt("tree/in/a.js", "outside/b.js"));
    symlinkSync("..", box.path("tree/in/loop"));
    symlinkSync("self.js", box.path("tree/self.js"));
    symlinkSync("../outside", box.path("tree/folder"));
    symlinkSync("../outside/b.js", box.path("tree/file.js"));
    expect(box.in("tree").run("--write").status).toBe(0);
    expect([box.read("tree/in/a.js"), box.read("outside/b.js")]).toEqual([FIXED, BUG]);
    expect(box.run("tree/self.js").stderr).toContain("tree/self.js: error: its symbolic links form a loop");
  });

  test("a file that is named twice, once by a link, is patched once", () => {
    const box = repository({ "a.js": BUG });
    symlinkSync("a.js", box.path("link.js"));
    box.apply(box.run("a.js", "link.js").stdout);
    expect(box.read("a.js")).toBe(FIXED);
  });
});

test("a long list of absolute paths is taken", () => {
  const files = Object.fromEntries(
    Array.from({ length: 1000 }, (_, n) => [`src/file ${n}.js`, n ? CLEAN : BUG]),
  );
  const box = sandbox(files);
  expect(box.run(...Object.keys(files).map(box.path)).stderr).toContain("Checked 1000 files: 1 finding");
});
